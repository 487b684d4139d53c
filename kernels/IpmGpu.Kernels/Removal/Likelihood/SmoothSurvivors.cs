using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>The guide's stand-in for a binomial quantile: Cornish and Fisher's, kept between none and all.</summary>
internal static class SmoothSurvivors<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Added to the variance, whose root would otherwise have no slope at zero.</summary>
    private const double Cushion = 1e-4;

    /// <summary>Below this variance the skewness term fades, or it would make survivors out of nothing.</summary>
    private const double SkewFade = 0.15;

    private const double TrialsRise = 0.3;
    private const double SurvivorsRise = 0.5;

    /// <param name="rows">One class's place in its winter's history: gives those entering, receives the slopes.</param>
    [MethodImpl(Inline.Never)]
    public static T At(T score, T hazard, Slots<T> rows, int classes)
    {
        T trials = Smoothing.Stairs(rows[WinterRow.Entering * classes], TrialsRise, out T trialsSlope);
        T quantile = Quantile(score, trials, Exp(-hazard), out T byScore, out T byTrials, out T byHazard);
        T isAll = quantile > trials;
        T survivors = Smoothing.Stairs(T.Min(quantile, trials), SurvivorsRise, out T slope);
        rows[WinterRow.ByEntering * classes] = slope * T.Select(isAll, 1, byTrials) * trialsSlope;
        rows[WinterRow.ByHazard * classes] = T.Select(isAll, 0, slope * byHazard);
        rows[WinterRow.ByScore * classes] = T.Select(isAll, 0, slope * byScore);
        return survivors;
    }

    [MethodImpl(Inline.Never)]
    private static T Quantile(T score, T trials, T survival, out T byScore, out T byTrials, out T byHazard)
    {
        T mean = trials * survival, variance = mean * (1 - survival), sd = T.Sqrt(variance + Cushion);
        T weight = variance / (variance + SkewFade), skew = 1 - (2 * survival);
        T bend = ((score * score) - 1) * (1.0 / 6);
        T byVariance = (0.5 * score / sd) + (skew * bend * (1 - weight) / (variance + SkewFade));
        byScore = sd + (weight * skew * score * (1.0 / 3));
        byTrials = survival * T.MulAdd(byVariance, 1 - survival, 1);
        byHazard = (2 * survival * weight * bend) - (mean * T.MulAdd(byVariance, skew, 1));
        return mean + (sd * score) + (weight * skew * bend);
    }
}
