using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Random;

namespace IpmGpu.Kernels.Removal.Forecasting;

/// <summary>
/// What a forecast's items have in common, and where they keep things. An item is one replicate of one posterior
/// draw, under several strategies at once, so that they share its growth matrices and random numbers.
/// </summary>
/// <remarks>
/// The constants are each period's time in years, 1 for the end of winter, and each strategy's trap-days a period.
/// The integers are, for each strategy, its gear and whether that is bell-shaped.
/// </remarks>
internal readonly record struct ForecastLayout
{
    public const int DrawRow = 0;
    public const int ReplicateRow = 1;
    public const int SharedRow = 2;

    /// <summary>Two rows each for the distributions of recruits, base mortality and winter intensity.</summary>
    public const int FamiliesRow = SharedRow + Shared.Count;
    public const int GearsRow = FamiliesRow + 6;

    public Grid Grid { get; init; }

    public int Gears { get; init; }

    public int Periods { get; init; }

    /// <summary>From 0, like the trapping periods.</summary>
    public int RecruitPeriod { get; init; }

    public int FirstTrapping { get; init; }

    public int LastTrapping { get; init; }

    /// <summary>A period's length in the units of natural mortality.</summary>
    public double Elapsed { get; init; }

    public SurvivalOrder Survival { get; init; }

    public PriorKind Recruits { get; init; }

    public PriorKind MortalityBase { get; init; }

    public PriorKind WinterIntensity { get; init; }

    /// <summary>1 to start from the initial adults; 0 to start with a winter, from the animals in the state.</summary>
    public int FirstYear { get; init; }

    public int BurnIn { get; init; }

    /// <summary>The number of years that are kept one by one: all, or none.</summary>
    public int YearsKept { get; init; }

    public int StrategiesPerItem { get; init; }

    /// <summary>A result's rows: the abundance of each class, their total, then the catch.</summary>
    public int Quantities => Grid.Classes + 2;

    public int StartRow => GearsRow + (Gears * Hazards.GearParameters);

    /// <summary>Where the inputs end, and the animals wait between launches.</summary>
    public int AnimalsRow => StartRow + (FirstYear == 0 ? Grid.Classes : 0);

    public int ResultsRow => AnimalsRow + (Grid.Classes * StrategiesPerItem);

    public int ResultRows => ResultOffset(StrategiesPerItem, 0);

    public int Cells => Transitions.Rows(Grid.Classes) * StrategiesPerItem;

    public int RecruitSizesSlot => AnimalsRow;

    /// <summary>Room for the work of setting up, and later for the winter's dead.</summary>
    public int SpareSlot => RecruitSizesSlot + (SizeShares.Rows * Grid.Classes);

    public int CaughtSlot => SpareSlot + (SizeShares.Rows * Grid.Classes) + StrategiesPerItem;

    public int SumsSlot => CaughtSlot + StrategiesPerItem;

    /// <summary>Two tables of animals, one to grow into the other.</summary>
    public int AnimalsSlot => SumsSlot + (Quantities * StrategiesPerItem);

    public int TrappingSlot => AnimalsSlot + (2 * Cells);

    public int WinterSlot => TrappingSlot + Chances.Slots(Cells);

    public int ThinningSlot => WinterSlot + Chances.Slots(Cells);

    public int GrowthSlot => ThinningSlot + Thinning.Slots(Grid.Classes, StrategiesPerItem);

    /// <summary>Winter's matrix, then that of each period but the last.</summary>
    public int TransitionsSlot => GrowthSlot + GrowthMatrix.Slots(Grid.Classes);

    public int ScratchSlots => TransitionsSlot + (Periods * Transitions.Slots(Grid.Classes));

    /// <summary>Where one year's results start among the result rows. Year 0 holds the sums after burn-in.</summary>
    public int ResultOffset(int strategy, int year) => ((strategy * (YearsKept + 1)) + year) * Quantities;
}

internal enum SurvivalOrder
{
    BeforeGrowth,
    AfterGrowth,
}
