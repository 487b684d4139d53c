using static IpmGpu.Benchmarks.Comparison.WholeProcess;

namespace IpmGpu.Benchmarks.Comparison;

/// <summary>How the time grows when one size at a time is ten times its usual value.</summary>
internal static class ScalingParts
{
    public static void Forecast(WholeProcess bench)
    {
        var usual = new SimulatedScenario { Draws = bench.Options.ScalingDraws };
        Table(
            "Forecast at ten times the size, on simulated draws",
            bench,
            ("usual", usual.Forecast(bench)),
            ("draws", (usual with { Draws = 10 * usual.Draws }).Forecast(bench)),
            ("strategies", (usual with { Efforts = 10 * usual.Efforts }).Forecast(bench)),
            ("years", (usual with { ForecastYears = 10 * usual.ForecastYears }).Forecast(bench)),
            ("size classes", (usual with { Classes = 10 * usual.Classes }).Forecast(bench)));
    }

    public static void Fit(WholeProcess bench)
    {
        var usual = new SimulatedScenario();
        Table(
            "Fit of a fixed length at ten times the size, on simulated data",
            bench,
            ("usual", usual.Fit(bench)),
            ("trap sets", (usual with { SetsPerPeriod = 10 * usual.SetsPerPeriod }).Fit(bench)),
            ("years", (usual with { DataYears = 10 * usual.DataYears }).Fit(bench)),
            ("10 size classes", (usual with { Classes = 10 }).Fit(bench)),
            ("100 size classes", (usual with { Classes = 100 }).Fit(bench)));
    }

    private static void Table(string title, WholeProcess bench, params (string Name, Func<Cost> Run)[] cases)
    {
        Cost[] costs = Cost.Medians(bench.Options.Repeats, [.. cases.Select(entry => entry.Run)]);
        Heading(title, "size", "CPU s", "times the usual", "peak MB");
        foreach ((string name, Cost cost) in cases.Select(entry => entry.Name).Zip(costs))
        {
            double ratio = cost.CpuSeconds / costs[0].CpuSeconds;
            Row(name, $"{cost.CpuSeconds:F2}", $"{ratio:F1}", $"{cost.PeakMegabytes:F0}");
        }
    }
}
