namespace IpmGpu.Kernels.Removal.Likelihood;

internal static class StepField
{
    public const int AddsRecruits = 0;

    /// <summary>-1 for none, as with <see cref="Interval"/>.</summary>
    public const int Observation = 1;
    public const int Interval = 2;
    public const int Count = 3;
}

/// <summary>One class at one observation.</summary>
internal static class CellField
{
    public const int Caught = 0;

    /// <summary>The animals that must be there: the catch and any known removals.</summary>
    public const int Needed = 1;

    /// <summary>What is added to the animals afterwards.</summary>
    public const int Change = 2;
    public const int SetsWithCatch = 3;
    public const int FirstRepeat = 4;
    public const int Count = 5;
}

internal static class RepeatField
{
    public const int Gear = 0;
    public const int Caught = 1;
    public const int Sets = 2;
    public const int Count = 3;
}

/// <summary>Rows of classes that are kept for each gear.</summary>
internal static class GearRow
{
    public const int Hazard = 0;
    public const int HazardSlope = 1;
    public const int LogHazardSlope = 2;
    public const int ByFirstShape = 3;
    public const int BySecondShape = 4;
    public const int Count = 5;
}

/// <summary>Rows of classes that the gradient needs from each step.</summary>
internal static class StepRow
{
    public const int ObservationSlope = 0;

    /// <summary>At given survivors no slope is needed, and the row keeps the animals that the traps met.</summary>
    public const int Observed = ObservationSlope;
    public const int BeforeGrowth = 1;

    /// <summary>Used only when survival follows growth.</summary>
    public const int AfterSurvival = 2;
    public const int Count = 3;
}

/// <summary>Rows of classes that the gradient needs from each winter.</summary>
internal static class WinterRow
{
    public const int BeforeGrowth = 0;
    public const int Entering = 1;
    public const int ByEntering = 2;
    public const int ByHazard = 3;
    public const int ByScore = 4;
    public const int Count = 5;
}
