namespace IpmGpu.Inference.Diagnostics;

/// <summary>
/// Pareto-smoothed importance sampling (Vehtari, Simpson, Gelman, Yao and Gabry): the largest ratios are replaced with
/// the quantiles of a generalised Pareto fitted to them. The constants are those of R's loo package.
/// </summary>
internal static class ParetoSmoothing
{
    private const int ShortestTail = 5;

    /// <summary>Smooths log ratios in place, up to a constant.</summary>
    /// <param name="logRatios">One for each draw.</param>
    /// <param name="efficiency">The effective sample size as a share of the draws.</param>
    /// <returns>The tail's shape k; infinite if it is too short, or too full of ties, to fit.</returns>
    public static double Smooth(double[] logRatios, double efficiency)
    {
        int draws = logRatios.Length;
        int length = (int)Math.Ceiling(Math.Min(0.2 * draws, 3 * Math.Sqrt(draws / efficiency)));
        double largest = logRatios.Max();
        for (int i = 0; i < draws; i++)
        {
            logRatios[i] -= largest;
        }

        // Tied ratios have tied likelihoods, so their order does not matter.
        double[] sorted = [.. logRatios];
        int[] positions = [.. Enumerable.Range(0, draws)];
        Array.Sort(sorted, positions);
        if (length < ShortestTail || -sorted[^length] < 2e-18)
        {
            return double.PositiveInfinity;
        }

        double cutoff = Math.Exp(sorted[^(length + 1)]);
        (double shape, double scale) = FitTail([.. sorted[^length..].Select(log => Math.Exp(log) - cutoff)]);
        if (!double.IsFinite(shape) || !(scale > 0))
        {
            return double.PositiveInfinity;
        }

        for (int i = 0; i < length; i++)
        {
            double quantile = scale * double.ExpM1(-shape * Math.Log(1 - ((i + 0.5) / length))) / shape;
            logRatios[positions[draws - length + i]] = Math.Min(0, Math.Log(cutoff + quantile));
        }

        return shape;
    }

    /// <summary>Zhang and Stephens' (2009) estimate: the posterior mean of θ = -shape / scale over a grid.</summary>
    private static (double Shape, double Scale) FitTail(double[] excesses)
    {
        int count = excesses.Length, points = 30 + (int)Math.Sqrt(count);
        double quartile = excesses[(int)((count / 4.0) + 0.5) - 1];
        double ShapeAt(double theta) => excesses.Average(x => MathNet.Numerics.SpecialFunctions.Log1p(-theta * x));
        double[] thetas =
        [
            .. Enumerable.Range(0, points)
                .Select(j => (1 / excesses[^1]) + ((1 - Math.Sqrt(points / (j + 0.5))) / (3 * quartile))),
        ];
        double[] profile = Array.ConvertAll(thetas, theta =>
        {
            double shape = ShapeAt(theta);
            return count * (Math.Log(-theta / shape) - shape - 1);
        });
        double total = PredictiveFit.LogSumExp(profile);
        double mean = thetas.Zip(profile, (theta, log) => theta * Math.Exp(log - total)).Sum(), fitted = ShapeAt(mean);

        // A prior worth ten values draws the shape towards a half.
        return (((fitted * count) + 5) / (count + 10), -fitted / mean);
    }
}
