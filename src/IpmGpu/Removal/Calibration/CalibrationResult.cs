using IpmGpu.Inference.Diagnostics;
using IpmGpu.Reports;

namespace IpmGpu.Removal.Calibration;

/// <summary>The rank histograms of a calibration, and what they say.</summary>
internal sealed class CalibrationResult(IReadOnlyList<Trial> trials)
{
    /// <summary>The most that a right sampler fails with, over all variables together.</summary>
    private const double FalseAlarm = 0.01;

    public IReadOnlyList<Trial> Trials => trials;

    public IReadOnlyList<RankHistogram> Histograms { get; } =
    [
        .. trials.SelectMany(trial => trial.Ranks).GroupBy(rank => rank.Key, rank => rank.Value)
            .Select(ranks => new RankHistogram(ranks.Key, [.. ranks])),
    ];

    public bool Passed => Histograms.All(Passes);

    public string Verdict
    {
        get
        {
            RankHistogram worst = Histograms.MinBy(histogram => histogram.PValue)!;
            string figures = $"The smallest p-value is {Words.Number(worst.PValue, 2)} ({worst.Variable}); below "
                + $"{Words.Number(Threshold, 2)} fails.";
            int unfinished = trials.Count(trial => !trial.Converged);
            return (Passed
                ? $"Calibration passed: in {trials.Count} simulations the ranks of all {Histograms.Count} variables "
                    + $"look uniform. {figures}"
                : $"Calibration failed: in {trials.Count} simulations the ranks are not uniform for "
                    + $"{Words.List(Histograms.Where(h => !Passes(h)).Select(h => h.Variable))}. {figures}")
                + (unfinished > 0 ? $" {Words.Count(unfinished, "fit")} had not converged, and still counted." : "");
        }
    }

    private double Threshold => FalseAlarm / Histograms.Count;

    public bool Passes(RankHistogram histogram) => histogram.PValue >= Threshold;
}
