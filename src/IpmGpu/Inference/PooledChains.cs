namespace IpmGpu.Inference;

/// <summary>The chains of several samplers of one design, each of which was tuned by itself.</summary>
/// <param name="Draws">The first sampler's chains, then the second's, and so on.</param>
/// <param name="Parts">How each fared.</param>
internal sealed record PooledChains(Draws Draws, IReadOnlyList<SamplerReport> Parts)
{
    /// <summary>
    /// Ladders and round trips add up, and rates and tuning are means. Lengths are the shortest part's.
    /// </summary>
    public SamplerReport Report => Parts[0] with
    {
        Ladders = Draws.Chains,
        Iterations = Parts.Min(part => part.Iterations),
        Thinning = Parts.Min(part => part.Iterations) / (Draws.Count / Draws.Chains),

        // Only ladders that shared a start may form a group for nested R-hat, however many there are in all.
        Superchains = Parts.Sum(part => part.Superchains),
        StepSizes = Mean(part => part.StepSizes),
        LongSteps = Parts.Average(part => part.LongSteps),
        Betas = Mean(part => part.Betas),
        MoveRates = Mean(part => part.MoveRates),
        SwapRates = Mean(part => part.SwapRates),
        RoundTrips = Parts.Sum(part => part.RoundTrips),
    };

    private double[] Mean(Func<SamplerReport, IReadOnlyList<double>> list) =>
        [.. list(Parts[0]).Select((_, i) => Parts.Average(part => list(part)[i]))];
}
