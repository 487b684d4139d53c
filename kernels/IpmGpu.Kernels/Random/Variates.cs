using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Random;

/// <summary>Uniform and normal variates from random bits.</summary>
internal static class Variates<T, TWords>
    where T : unmanaged, ILanes<T>
    where TWords : unmanaged, IWords<TWords, T>
{
    /// <summary>
    /// Uniform on the open interval (0, 1): 23 bits of one word in single precision, else 52 of both.
    /// </summary>
    [MethodImpl(Inline.Always)]
    public static T Uniform(TWords first, TWords second)
    {
        if (T.IsSingle)
        {
            TWords.ToLanes(first >> 9, out T whole);
            return (whole + 0.5) * (1.0 / (1 << 23));
        }

        TWords.ToLanes(first >> 6, out T high);
        TWords.ToLanes(second >> 6, out T low);
        return (T.MulAdd(high, 1 << 26, low) + 0.5) * (1.0 / (1L << 52));
    }

    /// <summary>Two independent standard normals, by the transform of Box and Muller.</summary>
    [MethodImpl(Inline.Never)]
    public static T NormalPair(Block<TWords> bits, out T second)
    {
        T radius = T.Sqrt(-2 * Log(Uniform(bits.A, bits.B))), turns = Uniform(bits.C, bits.D);
        second = radius * CosTurns(turns);
        return radius * SinTurns(turns);
    }
}
