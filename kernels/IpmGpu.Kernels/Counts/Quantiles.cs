using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;

namespace IpmGpu.Kernels.Counts;

/// <summary>
/// Turns a uniform level into a count, and gives the levels <c>from</c> and <c>to</c> between which it is the same.
/// </summary>
internal static class Quantiles<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>A binomial with this many trials is a Poisson to within rounding.</summary>
    private const double PoissonTrials = 1L << 52;

    /// <summary>Keeps a wild proposal from walking through a vast distribution. No count comes near it.</summary>
    private const double LargestMean = 1e8;

    [MethodImpl(Inline.Always)]
    public static T Poisson(T level, T mean, out T from, out T to) =>
        Binomial(level, PoissonTrials, T.Min(mean, LargestMean) / PoissonTrials, out from, out to);

    [MethodImpl(Inline.Never)]
    public static T Binomial(T level, T trials, T chance, out T from, out T to) =>
        BinomialQuantile<T>.At(level, trials, T.Max(chance, 1e-100) / T.Max(1 - chance, 1e-100), out from, out to);
}
