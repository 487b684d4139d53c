namespace IpmGpu.Inference.Diagnostics;

/// <summary>How much wider all chains are together than each is alone. Draws come chain after chain.</summary>
internal static class Rhat
{
    public static double Of(ReadOnlySpan<double> draws, int chains)
    {
        double iterations = draws.Length / chains;
        var (means, variances) = Moments.OfGroups(draws, chains);
        return Math.Sqrt((Moments.Of(means).Variance / variances.Average()) + ((iterations - 1) / iterations));
    }

    /// <summary>
    /// For many short chains in groups that share a start (Margossian, Hoffman, Sountsov, Riou-Durand, Vehtari and
    /// Gelman 2024). One draw to a chain, or one chain to a group, adds no variance at that level.
    /// </summary>
    public static double Nested(ReadOnlySpan<double> draws, int chains, int superchains)
    {
        var (chainMeans, withinChains) = Moments.OfGroups(draws, chains);
        var (means, betweenChains) = Moments.OfGroups(chainMeans, superchains);
        double within = (draws.Length > chains ? withinChains.Average() : 0)
            + (chains > superchains ? betweenChains.Average() : 0);
        return Math.Sqrt(1 + (Moments.Of(means).Variance / within));
    }
}
