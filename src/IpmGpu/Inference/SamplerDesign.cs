namespace IpmGpu.Inference;

/// <summary>The size and heat of a sampler.</summary>
/// <param name="Ladders">Independent ladders, each of which gives one chain of draws.</param>
/// <param name="Rungs">Chains in each ladder.</param>
/// <param name="HottestPower">The power of the guide's likelihood in the reference.</param>
/// <param name="Warmup">Tuning iterations.</param>
internal sealed record SamplerDesign(int Ladders, int Rungs, double HottestPower, int Warmup)
{
    private const int ManyLadders = 128;
    private const int SuperchainsWhenMany = 16;

    /// <summary>
    /// With many ladders each is short, and R-hat is nested: it compares this many groups of ladders, each group from
    /// one start. Otherwise 0.
    /// </summary>
    public int Superchains => Ladders >= ManyLadders && Ladders % SuperchainsWhenMany == 0 ? SuperchainsWhenMany : 0;

    public int Starts => Superchains > 0 ? Superchains : Ladders;
}
