using IpmGpu.Inference;
using IpmGpu.Removal.Forecasting.Strategies;
using IpmGpu.Removal.Settings;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Forecasting;

/// <summary>All that a forecast is made from, with its files read.</summary>
internal sealed record ForecastJob(
    ModelSettings Model, ForecastSettings Settings, IReadOnlyList<Strategy> Strategies, Draws Posterior)
{
    /// <summary>The posterior's rows to choose from. Absent: all.</summary>
    public IReadOnlyList<int>? Rows { get; init; }

    /// <summary>For the verdict on a target.</summary>
    public ReportSettings Words { get; init; } = new();

    /// <summary>Whether this checks another forecast's choice, and so makes none of its own.</summary>
    public bool IsConfirmation { get; init; }
}
