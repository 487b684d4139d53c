using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Random;

/// <summary>
/// For each cell of a table, the chance 1 - exp(-hazard) that an animal is taken, in the forms that
/// <see cref="Thinning{T}"/> needs. It draws the rarer outcome, so above a half the animals that stay are counted.
/// </summary>
[method: MethodImpl(Inline.Always)]
internal readonly struct Chances<T>(Slots<T> slots, int cells)
    where T : unmanaged, ILanes<T>
{
    /// <summary>At least the chance of being taken, and above 1 exactly where those that stay are counted.</summary>
    public readonly Slots<T> Bounds = slots;

    /// <summary>Minus the log of the chance of the commoner outcome.</summary>
    public readonly Slots<T> Rates = slots + cells;

    /// <summary>The odds of the rarer outcome.</summary>
    public readonly Slots<T> Odds = slots + (2 * cells);

    /// <summary>Far below what a uniform can resolve, yet large enough that its square is not subnormal.</summary>
    private static T Least
    {
        [MethodImpl(Inline.Always)]
        get => T.IsSingle ? 1e-18 : 1e-100;
    }

    [MethodImpl(Inline.Never)]
    public void Set(int cell, T hazard)
    {
        hazard = T.Max(hazard, Least);
        T fraction = ReducedExpM1(-hazard, out T scale);
        T stays = T.Max(T.MulAdd(fraction, scale, scale), Least), taken = -T.MulAdd(fraction, scale, scale - 1);
        T countsStayers = stays < taken, odds = T.Min(stays, taken) / T.Max(stays, taken), rate = hazard;
        if (T.Any(countsStayers))
        {
            rate = T.Select(countsStayers, Log1P(odds), hazard);
        }

        Store(cell, T.Select(countsStayers, 2, hazard), rate, odds);
    }

    /// <summary>A cheaper <see cref="Set"/> for a cell that is empty in every lane.</summary>
    [MethodImpl(Inline.Always)]
    public void Clear(int cell) => Store(cell, 0, 0, 0);

    [MethodImpl(Inline.Always)]
    private void Store(int cell, T bound, T rate, T odds)
    {
        Slots<T> bounds = Bounds, rates = Rates, allOdds = Odds;
        bounds[cell] = bound;
        rates[cell] = rate;
        allOdds[cell] = odds;
    }
}

internal static class Chances
{
    [MethodImpl(Inline.Always)]
    public static int Slots(int cells) => 3 * cells;
}
