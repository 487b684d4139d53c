using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>
/// The binomial survivors of a winter. The sampler does not hold them but their normal scores: survivors are the
/// binomial's quantile at Φ(score). A standard normal score then gives exactly the binomial, so the winter term
/// becomes the scores' prior, and the survivors follow every other parameter as it moves.
/// </summary>
internal static class Winter<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>More animals than this in one class count as impossible, which bounds the time a quantile takes.</summary>
    private const double MostEntering = 1e10;

    /// <summary>Replaces the animals with the survivors, and returns any log likelihood that they add.</summary>
    [MethodImpl(Inline.Never)]
    public static T Run(in Site<T> site, int year)
    {
        int classes = site.Classes;
        Slots<T> before = site.WinterHistory(year, WinterRow.BeforeGrowth), survivors = site.Survivors(year);
        Slots<T> entering = site.WinterHistory(year, WinterRow.Entering), frailty = site.Frailty;
        before.CopyFrom(site.Animals, classes);
        site.Growth(site.Layout.WinterInterval).Apply(before, entering);
        T total = entering.Sum(classes), intensity = site.Values[site.Layout.At.Winter + year], sum = 0;
        for (int k = 0; k < classes; k++)
        {
            T hazard = Hazards.Winter(intensity, total, frailty[k]), trials = T.Round(entering[k]);
            if (site.Pass == Pass.Smooth)
            {
                survivors[k] = SmoothSurvivors<T>.At(survivors[k], hazard, site.WinterHistory(year, 0) + k, classes);
                continue;
            }

            T isPossible = (trials > -1) & (trials < MostEntering);
            trials = T.Select(isPossible, trials, 0);
            sum += T.Select(isPossible, 0, LogDensity.Impossible);
            if (site.Pass == Pass.Exact)
            {
                T odds = 1 / Clamp(ExpM1(hazard), 1e-150, 1e150);
                survivors[k] = BinomialQuantile<T>.At(Normal.Cdf(survivors[k], out _), trials, odds, out T from, out T to);
                Slots<T> plateau = site.Plateaus + (2 * ((year * classes) + k));
                plateau[0] = from;
                plateau[1] = to;
            }
            else
            {
                sum += LogProbability(survivors[k], trials, hazard);
            }
        }

        site.Animals.CopyFrom(survivors, classes);
        return sum;
    }

    /// <summary>Carries the slopes in the survivors back to the autumn's animals, the scores and the intensity.</summary>
    [MethodImpl(Inline.Never)]
    public static void Reverse(in Site<T> site, int year)
    {
        int classes = site.Classes, intensityAt = site.Layout.At.Winter + year, interval = site.Layout.WinterInterval;
        Slots<T> slopes = site.Animals, rows = site.WinterHistory(year, 0), frailty = site.Frailty;
        Slots<T> scoreSlopes = site.Survivors(year), enteringSlopes = site.Spare;
        T byPressure = 0, total = (rows + (WinterRow.Entering * classes)).Sum(classes);
        for (int k = 0; k < classes; k++)
        {
            scoreSlopes[k] = slopes[k] * rows[(WinterRow.ByScore * classes) + k];
            byPressure = T.MulAdd(slopes[k] * rows[(WinterRow.ByHazard * classes) + k], frailty[k], byPressure);
        }

        byPressure = T.Select(total > 0, byPressure, 0);
        Slots<T> parameterSlopes = site.Slopes;
        parameterSlopes[intensityAt] += byPressure * total;
        T byTotal = byPressure * site.Values[intensityAt];
        for (int k = 0; k < classes; k++)
        {
            enteringSlopes[k] = T.MulAdd(slopes[k], rows[(WinterRow.ByEntering * classes) + k], byTotal);
        }

        Slots<T> before = rows + (WinterRow.BeforeGrowth * classes);
        site.Growth(interval).Reverse(before, enteringSlopes, slopes, site.MomentSlopes(interval));
    }

    [MethodImpl(Inline.Never)]
    private static T LogProbability(T survivors, T trials, T hazard)
    {
        T dead = trials - survivors, isWhole = T.Equal(T.Round(survivors), survivors);
        T isPossible = isWhole & (survivors > -1) & (dead > -1) & ((hazard > 0) | (dead < 1));
        T ways = GammaFunction.LogGamma(trials + 1, out _) - GammaFunction.LogGamma(T.Max(survivors, 0) + 1, out _)
            - GammaFunction.LogGamma(T.Max(dead, 0) + 1, out _);
        return T.Select(isPossible, ways - (survivors * hazard) + (dead * Log(-ExpM1(-hazard))), LogDensity.Impossible);
    }
}
