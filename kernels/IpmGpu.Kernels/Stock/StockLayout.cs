using IpmGpu.Kernels.Inference;

namespace IpmGpu.Kernels.Stock;

/// <summary>
/// Where a stock's parameters and data lie. A fleet is anything that observes the stock: the fishery is fleet 0, and
/// each index another.
/// </summary>
internal readonly struct StockLayout
{
    // The first parameters. Each fleet's follow, then log F by year, then the deviations.
    public const int LogMeanRecruits = 0;
    public const int NaturalMortality = 1;
    public const int RecruitSd = 2;
    public const int Steepness = 3;
    public const int SharedParameters = 4;

    // A fleet's parameters.
    public const int Midpoint = 0;
    public const int Slope = 1;
    public const int LogCatchability = 2;
    public const int ExtraSd = 3;
    public const int FleetParameters = 4;

    // A fleet's constants.
    public const int Timing = 0;
    public const int Weight = 1;
    public const int FleetConstants = 2;

    // A fleet's integers. The curve is the fleet whose selectivity it uses, or -1 for all ages alike.
    public const int Curve = 0;
    public const int CountsBiomass = 1;
    public const int FleetIntegers = 2;

    // A fleet's observations in one year. The variance is negative without a total; fish aged follow, by age.
    public const int LogTotal = 0;
    public const int Variance = 1;
    public const int Aged = 2;

    /// <summary>The yearly series in a report: vulnerable, spawning and total biomass, recruits and F.</summary>
    public const int Series = 5;

    public ParameterTable Parameters { get; init; }

    public int Years { get; init; }

    public int Ages { get; init; }

    public int FirstAge { get; init; }

    public int Fleets { get; init; }

    /// <summary>The years from spawning to recruitment; 0 when recruitment does not depend on spawners.</summary>
    public int Lag { get; init; }

    public int WeightsAt { get; init; }

    public int MaturityAt { get; init; }

    public int FleetConstantsAt { get; init; }

    public int ObservationsAt { get; init; }

    public int FleetIntegersAt { get; init; }

    /// <summary>For each deviation, 1 if the model has it.</summary>
    public int HasDeviationAt { get; init; }

    public int ScratchAt { get; init; }

    public int LogFishingAt => FleetAt(Fleets);

    /// <summary>One for each year's recruits, then one for each older age in the first year.</summary>
    public int DeviationsAt => LogFishingAt + Years;

    /// <summary>For each fleet its totals and its ages, then the penalties on recruits and on initial ages.</summary>
    public int Terms => (2 * Fleets) + 2;

    /// <summary>The parameters, the yearly series, then the numbers at age that survive the last year.</summary>
    public int Reported => Parameters.Count + (Series * Years) + Ages;

    /// <summary>By fleet and year, the predicted total and then the share of each age.</summary>
    public int Fitted => Fleets * Years * (Ages + 1);

    public int ScratchSlots => Terms + Fitted + (((2 * (Years + Fleets)) + 5) * Ages) + (3 * Years);

    public static int FleetAt(int fleet) => SharedParameters + (fleet * FleetParameters);
}
