namespace IpmGpu.Kernels.Removal.Forecasting;

/// <summary>
/// How strategies are written in a batch's integers and constants. A strategy is some stints, each of one gear at one
/// effort, and perhaps a rule that scales them all.
/// </summary>
internal static class Tactics
{
    /// <summary>After the gears, each strategy has a header of this many integers.</summary>
    public const int HeaderLength = 4;

    /// <summary>In a header: where the stints start among the integers, and how many there are.</summary>
    public const int StintsAt = 0;
    public const int Stints = 1;

    /// <summary>In a header: where the constants start. The rule's come first, and then each stint's.</summary>
    public const int ConstantsAt = 2;

    /// <summary>In a header: the <see cref="Pace"/>.</summary>
    public const int PaceAt = 3;

    /// <summary>A stint's integers. Periods count from 0 and years from 1; the last of each is included.</summary>
    public const int Gear = 0;
    public const int FirstPeriod = 1;
    public const int LastPeriod = 2;
    public const int FirstYear = 3;
    public const int LastYear = 4;
    public const int StintLength = 5;

    /// <summary>A stint's constants, both for a year.</summary>
    public const int TrapDays = 0;
    public const int Cost = 1;
    public const int StintConstants = 2;

    /// <summary>A rule's constants. The slope is 1 over the distance from the low catch rate to the high.</summary>
    public const int LowRate = 0;
    public const int Slope = 1;
    public const int LowFactor = 2;
    public const int HighFactor = 3;
    public const int RuleConstants = 4;
}

/// <summary>How often a strategy's chances of catching must be worked out.</summary>
internal enum Pace
{
    /// <summary>Once: it traps in the same way whenever it traps.</summary>
    Steady,

    /// <summary>Whenever a stint begins or ends.</summary>
    Planned,

    /// <summary>Likewise, and each year's catch sets the next year's effort.</summary>
    Ruled,
}
