using IpmGpu.Inference.Diagnostics;

namespace IpmGpu.Tests.Support;

/// <summary>Compares autocorrelated draws with what is expected, to within 4 Monte Carlo standard errors.</summary>
internal static class AssertPosterior
{
    /// <summary>Chains that hardly moved would pass on their large standard error alone.</summary>
    private const double LeastEss = 25;

    public static void Mean(string name, IEnumerable<double> draws, int chains, double expected)
    {
        VariableSummary summary = Summaries.Of(name, [.. draws], chains);
        SameMean(summary, summary with { Mean = expected, EssBulk = double.PositiveInfinity });
    }

    public static void SameMean(VariableSummary actual, VariableSummary expected)
    {
        Assert.True(actual.EssBulk > LeastEss, $"{actual}");
        double errors = (actual.Mean - expected.Mean)
            / (expected.Sd * Math.Sqrt((1 / actual.EssBulk) + (1 / expected.EssBulk)));
        Assert.True(Math.Abs(errors) <= 4, $"{actual} is {errors:F1} standard errors from {expected.Mean}.");
    }
}
