using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Removal;

/// <summary>Von Bertalanffy growth with a seasonal rate. Times are in years.</summary>
internal static class SeasonalGrowth
{
    /// <summary>The share of the distance to the asymptote that an animal grows between two times.</summary>
    [MethodImpl(Inline.Never)]
    public static T Share<T>(Slots<T> shared, double from, double to)
        where T : unmanaged, ILanes<T>
    {
        T growingTime = (to - from) + (shared[Shared.GrowthAmplitude] * Swing(shared[Shared.GrowthPhase], from, to));
        return -ExpM1(-shared[Shared.GrowthRate] * growingTime);
    }

    /// <summary>Adds to the parameters' slopes what follows from a slope in <see cref="Share"/>.</summary>
    [MethodImpl(Inline.Never)]
    public static void AddSlopes<T>(Slots<T> shared, double from, double to, T shareSlope, Slots<T> slopes)
        where T : unmanaged, ILanes<T>
    {
        T rate = shared[Shared.GrowthRate], amplitude = shared[Shared.GrowthAmplitude];
        T phase = shared[Shared.GrowthPhase], swing = Swing(phase, from, to);
        T exponentSlope = shareSlope * (1 - Share(shared, from, to));
        slopes[Shared.GrowthRate] += exponentSlope * ((to - from) + (amplitude * swing));
        slopes[Shared.GrowthAmplitude] += exponentSlope * rate * swing;

        // A sine's slope is the same sine a quarter turn on.
        slopes[Shared.GrowthPhase] -= exponentSlope * rate * amplitude * (2 * Math.PI) * Swing(phase - 0.25, from, to);
    }

    /// <summary>(sin 2π(to - phase) - sin 2π(from - phase)) / 2π, as a product so that nothing cancels.</summary>
    [MethodImpl(Inline.Never)]
    private static T Swing<T>(T phase, double from, double to)
        where T : unmanaged, ILanes<T> =>
        CosTurns(((from + to) / 2) - phase) * SinTurns<T>((to - from) / 2) * (1 / Math.PI);
}
