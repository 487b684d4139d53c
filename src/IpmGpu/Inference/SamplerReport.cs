namespace IpmGpu.Inference;

/// <summary>How a sampler was tuned and how it fared. Lists by rung run from the reference to the target.</summary>
/// <param name="Ladders">Independent ladders.</param>
/// <param name="Rungs">Chains in each.</param>
/// <param name="Warmup">Tuning iterations.</param>
/// <param name="Iterations">Sampling iterations.</param>
/// <param name="Thinning">One iteration in this many was kept.</param>
/// <param name="Superchains">The groups that nested R-hat compared; 0 for split R-hat.</param>
/// <param name="StepSizes">By rung, the largest leapfrog step.</param>
/// <param name="LongSteps">The mean leapfrog steps of a long trajectory.</param>
/// <param name="Betas">By rung, the weight of the exact density.</param>
/// <param name="MoveRates">By rung, the share of moves accepted.</param>
/// <param name="SwapRates">By pair of adjacent rungs, the share of swaps accepted.</param>
/// <param name="RoundTrips">Journeys from the reference to the target and back, in all ladders.</param>
internal sealed record SamplerReport(
    int Ladders,
    int Rungs,
    int Warmup,
    int Iterations,
    int Thinning,
    int Superchains,
    IReadOnlyList<double> StepSizes,
    double LongSteps,
    IReadOnlyList<double> Betas,
    IReadOnlyList<double> MoveRates,
    IReadOnlyList<double> SwapRates,
    long RoundTrips);
