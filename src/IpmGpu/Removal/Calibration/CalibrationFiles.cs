using IpmGpu.Inference.Diagnostics;
using IpmGpu.Output;
using IpmGpu.Reports;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Calibration;

/// <summary>A calibration's ranks, tests and page.</summary>
internal static class CalibrationFiles
{
    public const string Ranks = "calibration-ranks.csv";
    public const string Tests = "calibration.csv";

    public static void WriteRanks(string path, IReadOnlyList<Trial> trials) => AtomicFile.WriteText(path, text =>
    {
        var csv = new CsvWriter(text);
        csv.WriteRow("simulation", "converged", "variable", "rank");
        foreach ((int index, Trial trial) in trials.Index())
        {
            foreach ((string variable, int rank) in trial.Ranks)
            {
                csv.WriteRow(index + 1, trial.Converged ? 1 : 0, variable, rank);
            }
        }
    });

    public static List<Trial> ReadRanks(string path) =>
    [
        .. from row in SavedTable.ReadIfPresent(path)?.Rows ?? []
           group row by (Number: row["simulation"], Converged: row["converged"] == 1) into trial
           select new Trial(
               trial.Key.Converged,
               [.. trial.Select(row => KeyValuePair.Create(row.Text("variable"), (int)row["rank"]))]),
    ];

    public static void WriteTests(string path, CalibrationResult result) => AtomicFile.WriteText(path, text =>
    {
        var csv = new CsvWriter(text);
        csv.WriteRow("variable", "bins", "chi_square", "p_value", "passed");
        foreach (RankHistogram ranks in result.Histograms)
        {
            csv.WriteRow(
                ranks.Variable, ranks.Counts.Count, ranks.ChiSquare, ranks.PValue, result.Passes(ranks) ? 1 : 0);
        }
    });

    public static void WritePage(OutputFolder folder, CalibrationResult result)
    {
        var page = new Page("Simulation-based calibration", "Removal model, on simulated data");
        page.Answer(
            "Are the fits calibrated?",
            result.Passed ? "No sign of error" : "No",
            result.Verdict,
            result.Passed ? Tone.Good : Tone.Warning);
        page.Section("Ranks");
        page.Figure(new Figure(
            "ranks",
            "Where the truth fell among each fit's draws",
            "Right posteriors give flat histograms, and the band then holds each bar at least 99 times in 100. A slope "
            + "means bias, a U means intervals that are too narrow, and a hump means intervals that are too wide.",
            [.. result.Histograms.Select(Panel)])
        {
            Columns = 4,
            PanelHeight = 150,
            SharedY = true,
        });
        page.Write(folder);
    }

    private static Plot Panel(RankHistogram ranks)
    {
        double width = (double)RankHistogram.Ranks / ranks.Counts.Count;
        double lower = ranks.CountQuantile(0.005), upper = ranks.CountQuantile(0.995);
        var across = new Scale("Rank") { Min = 0, Max = RankHistogram.Ranks, Step = 50 };
        return new Plot(across, new Scale("Simulations") { FromZero = true }) { Title = ranks.Variable }
            .Band([0, RankHistogram.Ranks], [lower, lower], [upper, upper], Pen.Grey)
            .Bars(
                ranks.Counts.Select((_, bin) => (bin + 0.5) * width),
                ranks.Counts.Select(count => (double)count),
                Pen.Series(0),
                0.7 * width);
    }
}
