namespace IpmGpu.Removal.Settings;

/// <summary>The scenario's <c>[forecast]</c> table.</summary>
internal sealed record ForecastSettings
{
    public int Draws { get; init; } = 1000;

    public int Replicates { get; init; } = 1;

    public int Years { get; init; } = 25;

    public int BurnIn { get; init; } = 5;

    /// <summary>Gear names as the model spells them. Absent: every gear.</summary>
    public IReadOnlyList<string>? Gears { get; init; }

    /// <summary>Trap-days a year.</summary>
    public IReadOnlyList<double> Efforts { get; init; } = [0, 28, 112, 560, 840, 1400, 2800];

    /// <summary>The first period with traps, from 1.</summary>
    public int FirstPeriod { get; init; } = 1;

    /// <summary>The last period with traps, from 1.</summary>
    public int LastPeriod { get; init; } = 14;

    public ForecastStart Start { get; init; } = ForecastStart.Initial;

    /// <summary>Also write one row for each year of each trajectory.</summary>
    public bool Yearly { get; init; }

    /// <summary>Write the summary and no trajectories.</summary>
    public bool SummaryOnly { get; init; }
}

internal enum ForecastStart
{
    /// <summary>The adults at the start of the first fitted year.</summary>
    Initial,

    /// <summary>The animals left at the end of the data, which first pass a winter.</summary>
    Fitted,
}
