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
    /// <summary>More animals than this in one class count as impossible, which bounds a quantile's time.</summary>
    private const double MostEntering = 1e10;

    /// <summary>Replaces the animals with the survivors, and returns any log likelihood that they add.</summary>
    [MethodImpl(Inline.Never)]
    public static T Run(in Site<T> site, int year)
    {
        int classes = site.Classes;
        Slots<T> before = site.WinterHistory(year, WinterRow.BeforeGrowth), survivors = site.Survivors(year);
        Slots<T> entering = site.WinterHistory(year, WinterRow.Entering);
        before.CopyFrom(site.Animals, classes);
        site.Growth(site.Layout.WinterInterval).Apply(before, entering);
        WinterHazard<T> winter = HazardOf(site, year, entering.Sum(classes));
        T sum = KeepBelowOne(site, winter, out _);
        for (int k = 0; k < classes; k++)
        {
            T hazard = winter.At(site.Layout.Grid.Midpoint(k));
            if (site.Pass == Pass.Smooth)
            {
                survivors[k] = SmoothSurvivors<T>.At(survivors[k], hazard, site.WinterHistory(year, 0) + k, classes);
            }
            else
            {
                sum += Count(site, (year * classes) + k, T.Round(entering[k]), hazard);
            }
        }

        site.Animals.CopyFrom(survivors, classes);
        return sum;
    }

    [MethodImpl(Inline.Always)]
    public static WinterHazard<T> HazardOf(in Site<T> site, int year, T total)
    {
        int sizeAt = site.Layout.At.WinterSize, noiseAt = site.Layout.At.WinterNoise;
        T winterSize = sizeAt < 0 ? 0 : site.Values[sizeAt], noise = noiseAt < 0 ? 0 : site.Values[noiseAt + year];
        return new(site.Layout.WinterForm, site.Values[site.WinterAt(year)], winterSize, noise, total);
    }

    /// <summary>Noise may not take survival above 1 in any class, and the largest class gets there first.</summary>
    [MethodImpl(Inline.Never)]
    public static T KeepBelowOne(in Site<T> site, in WinterHazard<T> winter, out T slope)
    {
        slope = 0;
        if (site.Layout.At.WinterNoise < 0)
        {
            return 0;
        }

        T least = winter.Uncapped(site.Layout.Grid.Midpoint(site.Classes - 1));
        return site.Pass == Pass.Smooth
            ? Smoothing.Wall<T>(least, 0, Smoothing.SurvivalWall, site.Request.Softness, out slope)
            : T.Select(least < 0, LogDensity.Impossible, 0);
    }

    /// <summary>Turns one class's score into survivors, or gives the log probability of those given.</summary>
    [MethodImpl(Inline.Never)]
    private static T Count(in Site<T> site, int cell, T trials, T hazard)
    {
        Slots<T> survivors = site.Survivors(0) + cell, plateau = site.Plateaus + (2 * cell);
        T isPossible = (trials > -1) & (trials < MostEntering), sum = T.Select(isPossible, 0, LogDensity.Impossible);
        trials = T.Select(isPossible, trials, 0);
        if (site.Pass != Pass.Exact)
        {
            return sum + LogProbability(survivors[0], trials, hazard);
        }

        T odds = 1 / Clamp(ExpM1(hazard), 1e-150, 1e150);
        survivors[0] = BinomialQuantile<T>.At(Normal.Cdf(survivors[0], out _), trials, odds, out T from, out T to);
        plateau[0] = from;
        plateau[1] = to;
        return sum;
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
