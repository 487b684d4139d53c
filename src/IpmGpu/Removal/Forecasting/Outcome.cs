namespace IpmGpu.Removal.Forecasting;

/// <summary>What is recorded of a trajectory, besides its size classes.</summary>
internal enum Outcome
{
    Abundance,
    Catch,

    /// <summary>The animals above a size.</summary>
    Above,
    Biomass,

    /// <summary>Trap-days.</summary>
    Effort,
    Cost,

    /// <summary>1 or 0, so that its mean is a probability.</summary>
    UnderTarget,
}

internal static class OutcomeNames
{
    private static readonly string[] Names =
        ["abundance", "catch", "above", "biomass", "effort", "cost", "under_target"];

    /// <summary>As the output files spell it.</summary>
    public static string Name(this Outcome outcome) => Names[(int)outcome];
}
