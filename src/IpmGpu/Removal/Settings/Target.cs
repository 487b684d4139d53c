namespace IpmGpu.Removal.Settings;

/// <summary>The scenario's <c>[forecast.target]</c> table: what a strategy must achieve.</summary>
/// <param name="Limit">The most that the quantity may be.</param>
internal sealed record Target(double Limit)
{
    public TargetQuantity Quantity { get; init; }

    public TargetTime When { get; init; }

    /// <summary>The least chance of staying under the limit that will do.</summary>
    public double Probability { get; init; } = 0.8;

    /// <summary>The most posterior draws on which the best strategies are run again.</summary>
    public int ConfirmDraws { get; init; } = 1000;

    public int ConfirmReplicates { get; init; } = 10;
}

internal enum TargetQuantity
{
    Abundance,
    Above,
    Biomass,
}

/// <summary>Which years after the burn-in must be under the limit.</summary>
internal enum TargetTime
{
    EveryYear,
    Average,
}

/// <summary>An animal weighs a * size^b.</summary>
internal sealed record WeightCurve(double A, double B, string? Unit = null)
{
    public double At(double size) => A * Math.Pow(size, B);
}
