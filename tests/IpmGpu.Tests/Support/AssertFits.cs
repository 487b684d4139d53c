using MathNet.Numerics.Distributions;

namespace IpmGpu.Tests.Support;

/// <summary>Pearson's test of draws against an exact distribution.</summary>
internal static class AssertFits
{
    // The chance that a right sampler fails one test: that of 4 standard errors.
    private const double Level = 6e-5;
    private const int FewestExpected = 20;
    private const int MostBins = 200;

    /// <param name="draws">Whole numbers.</param>
    /// <param name="lowest">With <paramref name="highest"/>, bounds that no draw may pass.</param>
    /// <param name="highest">See <paramref name="lowest"/>.</param>
    /// <param name="mass">The exact masses, up to a constant factor.</param>
    public static void Counts(IReadOnlyList<double> draws, long lowest, long highest, Func<long, double> mass)
    {
        double[] observed = new double[highest - lowest + 1];
        foreach (double draw in draws)
        {
            if (!(double.IsInteger(draw) && draw >= lowest && draw <= highest))
            {
                Assert.Fail($"{draw} is not a count from {lowest} to {highest}.");
            }

            observed[(long)draw - lowest]++;
        }

        double[] masses = [.. observed.Select((_, i) => mass(lowest + i))];
        double scale = draws.Count / masses.Sum(), below = 0;
        var bins = new List<(double Observed, double Expected)> { (0, 0) };
        for (int i = 0; i < masses.Length; below += masses[i++] * scale)
        {
            // Bins are narrow in the tails, where mistakes hide, and there are few enough to keep the test's power.
            double wanted = Math.Min(Math.Min(below, draws.Count - below) / 4, draws.Count / MostBins);
            if (bins[^1].Expected >= Math.Max(wanted, FewestExpected) && draws.Count - below >= FewestExpected)
            {
                bins.Add((0, 0));
            }

            bins[^1] = (bins[^1].Observed + observed[i], bins[^1].Expected + (masses[i] * scale));
        }

        Assert.True(bins.Count > 1, "There are too few draws to test this distribution.");
        double statistic = bins.Sum(bin => Math.Pow(bin.Observed - bin.Expected, 2) / bin.Expected);
        double chance = 1 - ChiSquared.CDF(bins.Count - 1, statistic);
        Assert.True(chance > Level, $"Chi-squared is {statistic:F1} with {bins.Count} bins.");
    }

    public static void Continuous(IEnumerable<double> draws, Func<double, double> cdf)
    {
        const int Cells = 2000;
        Counts([.. draws.Select(draw => Math.Min(Cells - 1, Math.Floor(cdf(draw) * Cells)))], 0, Cells - 1, _ => 1);
    }

    /// <summary>Uses the ratio of neighbouring masses, which stays exact for any number of trials.</summary>
    public static void Binomial(IReadOnlyList<double> draws, double trials, double hazard)
    {
        double odds = hazard < 1e-5 ? hazard * (1 + (hazard / 2)) : Math.Exp(hazard) - 1;
        double mean = trials * odds / (1 + odds), reach = (7 * Math.Sqrt(mean / (1 + odds))) + 8;
        long lowest = (long)Math.Max(0, mean - reach), highest = (long)Math.Min(trials, mean + reach);
        double[] logs = new double[highest - lowest + 1];
        for (long k = lowest; k < highest; k++)
        {
            logs[k + 1 - lowest] = logs[k - lowest] + Math.Log(odds * (trials - k) / (k + 1));
        }

        double peak = logs.Max();
        Counts(draws, lowest, highest, k => Math.Exp(logs[k - lowest] - peak));
    }

    /// <summary>The mean is within 4 standard errors of its expectation.</summary>
    public static void Mean(IReadOnlyCollection<double> draws, double expected)
    {
        double mean = draws.Average(), variance = draws.Sum(draw => Math.Pow(draw - mean, 2)) / (draws.Count - 1);
        double error = Math.Sqrt(variance / draws.Count);
        Assert.InRange(mean, expected - (4 * error), expected + (4 * error));
    }
}
