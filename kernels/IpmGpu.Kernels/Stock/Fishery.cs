using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Stock;

/// <summary>The formulas that the fit, the reference points and the projections share.</summary>
internal static class Fishery<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Inline.Always)]
    public static T Selectivity(T age, T midpoint, T slope) => Logistic(slope * (age - midpoint));

    /// <summary>Baranov's equation: the share of an age's fish that is caught in the year.</summary>
    [MethodImpl(Inline.Always)]
    public static T CaughtShare(T fishing, T natural, T survival) => fishing / (fishing + natural) * (1 - survival);

    /// <summary>Beverton and Holt's curve, with spawners and recruits as shares of their unfished levels.</summary>
    /// <param name="elasticity">The slope of log recruits in log spawners.</param>
    /// <param name="steepnessSlope">The slope of log recruits in the steepness.</param>
    [MethodImpl(Inline.Never)]
    public static T Recruits(T spawners, T steepness, out T elasticity, out T steepnessSlope)
    {
        T divisor = T.Max(1 - steepness + (((5 * steepness) - 1) * spawners), Tiny<T>());
        elasticity = (1 - steepness) / divisor;
        steepnessSlope = (1 / steepness) - (((5 * spawners) - 1) / divisor);
        return 4 * steepness * spawners / divisor;
    }

    /// <summary>What a deviation multiplies recruits by. Its mean is 1.</summary>
    [MethodImpl(Inline.Always)]
    public static T Strength(T deviation, T sd) => Exp(deviation - (0.5 * sd * sd));
}
