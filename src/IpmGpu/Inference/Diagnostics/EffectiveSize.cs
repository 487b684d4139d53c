namespace IpmGpu.Inference.Diagnostics;

/// <summary>The effective sample size of two or more chains, by Geyer's initial monotone sequence.</summary>
internal static class EffectiveSize
{
    /// <summary>Overwrites the draws, which come chain after chain.</summary>
    public static double Of(double[] draws, int chains)
    {
        int iterations = draws.Length / chains;
        if (iterations < 3 || !draws.AsSpan().ContainsAnyExcept(draws[0]))
        {
            return double.NaN;
        }

        var covariance = new Autocovariance(draws, chains);
        double atZero = covariance.At(0), within = atZero * iterations / (iterations - 1);
        double total = atZero + Moments.Of(covariance.ChainMeans).Variance;

        // Lags are summed in pairs, while a pair is positive, and no pair counts for more than the one before.
        int lag = 0;
        double even = 1, pair = even + Correlation(1), ceiling = pair, sum = 0;
        while (lag < iterations - 5 && pair > 0)
        {
            ceiling = Math.Min(ceiling, pair);
            sum += ceiling;
            lag += 2;
            even = Correlation(lag);
            pair = even + Correlation(lag + 1);
        }

        // The last even lag steadies the estimate for antithetic chains. With no pair at all, R sums lag 0 alone.
        double time = -1 + (2 * (lag == 0 ? 1 : sum)) + (even > 0 || pair >= 0 ? even : 0);
        return draws.Length / Math.Max(time, 1 / Math.Log10(draws.Length));

        double Correlation(int at) => 1 - ((within - covariance.At(at)) / total);
    }
}
