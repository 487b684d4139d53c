using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Models.Removal.Field;

/// <summary>
/// A catch that takes much of the population says less about its hazard, and asks for a higher one. This gives the
/// catch and the exposed animals that would say the same of a population without limit. It only shapes the sampler's
/// coordinates, so its approximations cost time and not correctness.
/// </summary>
/// <remarks>
/// The hazards s are taken to be gamma distributed, with the sums N = Σ n, m = Σ n s and Σ n s² of the classes.
/// To take a share p then needs a scale of (N p / m) φ. Here φ = L (exp(t) - 1) / (p t), with L = -log(1 - p) and
/// t = L (N Σ n s² / m² - 1). The catch's elasticity in the scale is e = (1 - p) φ exp(-t), and its information
/// about the log scale is N p e². The exponentials are cut to cubics, which stay finite far from the posterior.
/// </remarks>
internal readonly struct Saturation<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Below this catch the correction is within the deviation's spread, and not worth its cost.</summary>
    public const int LeastCatch = 8;

    /// <summary>The share caught is found as if this many animals had been seen to escape, so it is below 1.</summary>
    private const double Escapes = 3;

    private readonly T animals;
    private readonly T root;
    private readonly T share;
    private readonly T hazard;
    private readonly T excess;

    /// <summary>Takes the three sums from a cell's values.</summary>
    [MethodImpl(Inline.Always)]
    public Saturation(ScratchSpan<T> own, int caught)
    {
        // The share is the smaller root of N p² - (N + C + Escapes) p + C.
        animals = own[CellValue.Animals];
        T gap = animals - caught, sum = animals + caught, perExposed = 1 / own[CellValue.Exposed];
        root = T.Sqrt(T.MulAdd(gap, gap, T.MulAdd(sum, 2 * Escapes, Escapes * Escapes)));
        share = (T)(2 * caught) / (sum + root + Escapes);
        hazard = -Log1P(-share);
        excess = hazard * T.Max((animals * perExposed * (own[CellValue.Squares] * perExposed)) - 1, 0);
    }

    /// <summary>(exp(t) - 1) / t.</summary>
    private T Relative
    {
        [MethodImpl(Inline.Always)]
        get => T.MulAdd(T.MulAdd(T.MulAdd(excess, 1.0 / 24, 1.0 / 6), excess, 0.5), excess, 1);
    }

    /// <summary>exp(t).</summary>
    private T Exponential
    {
        [MethodImpl(Inline.Always)]
        get => T.MulAdd(T.MulAdd(T.MulAdd(excess, 1.0 / 6, 0.5), excess, 1), excess, 1);
    }

    /// <summary>Returns the equivalent catch, and scales the exposed animals to theirs.</summary>
    [MethodImpl(Inline.Always)]
    public T Equivalent(ref T exposed)
    {
        T stretch = hazard * Relative / share, left = (1 - share) / Exponential, factor = left * left * stretch;
        exposed *= factor;
        return animals * share * stretch * factor;
    }

    /// <summary>Keeps the derivatives of the logs of the two equivalents in the three sums.</summary>
    [MethodImpl(Inline.Always)]
    public void SetSlopes(ScratchSpan<T> own)
    {
        Reverse(own, 1, 0, own + CellValue.CatchSlopes);
        Reverse(own, 0, 1, own + CellValue.SumGradients);
    }

    [MethodImpl(Inline.Always)]
    private void Reverse(ScratchSpan<T> own, T byLogCatch, T byLogExposed, ScratchSpan<T> bySums)
    {
        T byLogStretch = byLogCatch + byLogCatch + byLogExposed, byLogLeft = byLogStretch + byLogExposed;
        T byExcess = (byLogStretch * T.MulAdd(T.MulAdd(excess, 0.125, 1.0 / 3), excess, 0.5) / Relative)
            - (byLogLeft * T.MulAdd(T.MulAdd(excess, 0.5, 1), excess, 1) / Exponential);
        T byLogRatio = byExcess * (excess + hazard), byHazard = T.MulAdd(byExcess, excess, byLogStretch) / hazard;
        T byLogOdds = ((byLogCatch - byLogStretch) * (1 - share)) + (share * (byHazard - byLogLeft));
        bySums[0] = ((byLogCatch + byLogRatio) / animals) - (byLogOdds / root);
        bySums[1] = (byLogExposed - byLogRatio - byLogRatio) / own[CellValue.Exposed];
        bySums[2] = byLogRatio / own[CellValue.Squares];
    }
}
