namespace IpmGpu.Inference.Diagnostics;

/// <summary>
/// The diagnostics of Vehtari, Gelman, Simpson, Carpenter and Bürkner (2021), as in R's posterior package.
/// </summary>
internal static class Summaries
{
    /// <summary>R's posterior package gives no tail ESS for a variable with a smaller range.</summary>
    private const double MachineEpsilon = 2.220446049250313e-16;

    /// <param name="name">The variable.</param>
    /// <param name="column">All of the first chain's draws, then the second's, and so on.</param>
    /// <param name="chains">The number of chains.</param>
    /// <param name="superchains">Above 0, R-hat is nested over this many equal groups of consecutive chains.</param>
    public static VariableSummary Of(string name, double[] column, int chains, int superchains = 0)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(column.Length % chains, 0);
        ArgumentOutOfRangeException.ThrowIfNotEqual(chains % Math.Max(1, superchains), 0);
        const double Undefined = double.NaN;
        var (mean, variance) = Moments.Of(column);
        if (!double.IsFinite(mean))
        {
            return new(name, mean, Undefined, Undefined, Undefined, Undefined, Undefined, Undefined, Undefined);
        }

        var sorted = SortedDraws.Of(column);
        double median = sorted.Quantile(0.5), range = sorted.Values[^1] - sorted.Values[0];
        if (range == 0)
        {
            return new(name, median, 0, median, median, median, Undefined, Undefined, Undefined);
        }

        var halves = new SplitChains(chains, column.Length / chains);
        SortedDraws split = halves.Keep(sorted);
        double[] work = GC.AllocateUninitializedArray<double>(split.Values.Length);
        double rhat = superchains > 0
            ? WorstRhat(sorted, new double[column.Length], scores => Rhat.Nested(scores, chains, superchains))
            : WorstRhat(split, work, scores => Rhat.Of(scores, halves.Count));

        NormalScores.Write(split, work);
        double bulk = EffectiveSize.Of(work, halves.Count);
        double tail = range < MachineEpsilon ? Undefined : Math.Min(QuantileSize(0.05), QuantileSize(0.95));
        return new(
            name, mean, Math.Sqrt(variance), sorted.Quantile(0.025), median, sorted.Quantile(0.975), rhat, bulk, tail);

        double WorstRhat(SortedDraws draws, double[] scores, Func<double[], double> measure)
        {
            NormalScores.Write(draws, scores);
            double location = measure(scores);
            NormalScores.Write(draws.Fold(median), scores);
            return Math.Max(location, measure(scores));
        }

        double QuantileSize(double probability)
        {
            double quantile = sorted.Quantile(probability);
            for (int i = 0; i < work.Length; i++)
            {
                work[split.Positions[i]] = split.Values[i] <= quantile ? 1 : 0;
            }

            return EffectiveSize.Of(work, halves.Count);
        }
    }
}
