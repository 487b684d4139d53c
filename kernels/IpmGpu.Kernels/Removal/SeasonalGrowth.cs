using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Removal;

/// <summary>Von Bertalanffy growth with a seasonal rate. Times are in years.</summary>
internal static class SeasonalGrowth
{
    /// <summary>The share of the distance to the asymptote that an animal grows between two times.</summary>
    [MethodImpl(Inline.Always)]
    public static T Share<T>(Slots<T> shared, double from, double to)
        where T : unmanaged, ILanes<T> => ShareAround<T>(shared, (from + to) / 2, to - from);

    /// <summary>The same for a span of time given by its middle and length.</summary>
    [MethodImpl(Inline.Never)]
    public static T ShareAround<T>(Slots<T> shared, T middle, T span)
        where T : unmanaged, ILanes<T>
    {
        T growingTime = span + (shared[Shared.GrowthAmplitude] * Swing(shared[Shared.GrowthPhase], middle, span));
        return -ExpM1(-shared[Shared.GrowthRate] * growingTime);
    }

    /// <summary>Adds to the parameters' slopes what follows from a slope in <see cref="ShareAround"/>.</summary>
    [MethodImpl(Inline.Never)]
    public static void AddSlopes<T>(Slots<T> shared, T middle, T span, T shareSlope, Slots<T> slopes)
        where T : unmanaged, ILanes<T>
    {
        T rate = shared[Shared.GrowthRate], amplitude = shared[Shared.GrowthAmplitude];
        T phase = shared[Shared.GrowthPhase], swing = Swing(phase, middle, span);
        T exponentSlope = shareSlope * (1 - ShareAround(shared, middle, span));
        slopes[Shared.GrowthRate] += exponentSlope * (span + (amplitude * swing));
        slopes[Shared.GrowthAmplitude] += exponentSlope * rate * swing;

        // A sine's slope is the same sine a quarter turn on.
        T turned = Swing(phase - 0.25, middle, span);
        slopes[Shared.GrowthPhase] -= exponentSlope * rate * amplitude * (2 * Math.PI) * turned;
    }

    /// <summary>The growth rate at one moment.</summary>
    [MethodImpl(Inline.Never)]
    public static T RateAt<T>(Slots<T> shared, T time)
        where T : unmanaged, ILanes<T> => shared[Shared.GrowthRate]
        * T.MulAdd(shared[Shared.GrowthAmplitude], CosTurns(time - shared[Shared.GrowthPhase]), 1);

    /// <summary>The mean size at an age, of an animal that had no size at <paramref name="origin"/>.</summary>
    [MethodImpl(Inline.Always)]
    public static T SizeAt<T>(Slots<T> shared, T origin, T age, out T share)
        where T : unmanaged, ILanes<T>
    {
        share = ShareAround(shared, (origin + age) * 0.5, age - origin);
        return shared[Shared.GrowthAsymptote] * share;
    }

    /// <summary>(sin 2π(to - phase) - sin 2π(from - phase)) / 2π, as a product so that nothing cancels.</summary>
    [MethodImpl(Inline.Never)]
    private static T Swing<T>(T phase, T middle, T span)
        where T : unmanaged, ILanes<T> => CosTurns(middle - phase) * SinTurns(span * 0.5) * (1 / Math.PI);
}
