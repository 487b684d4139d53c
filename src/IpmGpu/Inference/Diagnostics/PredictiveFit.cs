namespace IpmGpu.Inference.Diagnostics;

/// <summary>How well a fit predicts one datum, by WAIC and by leaving it out. All are log densities.</summary>
/// <param name="Lppd">The log of the datum's mean likelihood over the posterior.</param>
/// <param name="WaicPenalty">The posterior variance of its log likelihood.</param>
/// <param name="Loo">Its log predictive density when left out, by Pareto-smoothed importance sampling.</param>
/// <param name="ParetoK">The shape of the importance ratios' tail.</param>
/// <param name="IsDoubtful">Whether that tail is too heavy for <paramref name="Loo"/> to be trusted.</param>
internal readonly record struct PredictiveFit(
    double Lppd, double WaicPenalty, double Loo, double ParetoK, bool IsDoubtful)
{
    /// <summary>
    /// Abundance is rounded, so many cells' likelihoods take only a few values, to which a Pareto fits badly or not at
    /// all. While no ratio is this many times the mean, the weights are nearly even, whatever k says.
    /// </summary>
    private const double HarmlessRatio = 3;

    public double Waic => Lppd - WaicPenalty;

    public double LooPenalty => Lppd - Loo;

    /// <summary>The largest k at which so many draws give a reliable estimate.</summary>
    public static double HighestK(int draws) => Math.Min(0.7, 1 - (1 / Math.Log10(draws)));

    /// <param name="logLikelihoods">At two or more draws, chain after chain.</param>
    /// <param name="chains">Their number.</param>
    public static PredictiveFit Of(double[] logLikelihoods, int chains)
    {
        int draws = logLikelihoods.Length;
        double largest = logLikelihoods.Max(), logDraws = Math.Log(draws);
        double effective = chains < 2
            ? double.NaN
            : EffectiveSize.Of(Array.ConvertAll(logLikelihoods, log => Math.Exp(log - largest)), chains);
        double[] logWeights = Array.ConvertAll(logLikelihoods, log => -log);
        bool isUneven = logWeights.Max() - (LogSumExp(logWeights) - logDraws) > Math.Log(HarmlessRatio);
        double k = ParetoSmoothing.Smooth(logWeights, effective > 0 ? effective / draws : 1);
        return new PredictiveFit(
            LogSumExp(logLikelihoods) - logDraws,
            Moments.Of(logLikelihoods).Variance,
            LogSumExp([.. logLikelihoods.Zip(logWeights, (log, weight) => log + weight)]) - LogSumExp(logWeights),
            k,
            isUneven && k > HighestK(draws));
    }

    /// <summary>The sum of pointwise values, and its standard error across the data.</summary>
    public static (double Sum, double Se) Total(IEnumerable<double> pointwise)
    {
        double[] values = [.. pointwise];
        return (values.Sum(), Math.Sqrt(values.Length * Moments.Of(values).Variance));
    }

    public static double LogSumExp(double[] logs)
    {
        double largest = logs.Max();
        return largest + Math.Log(logs.Sum(log => Math.Exp(log - largest)));
    }
}
