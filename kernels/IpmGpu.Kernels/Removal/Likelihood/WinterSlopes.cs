using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>The gradient's way back through a winter.</summary>
internal static class WinterSlopes<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Carries the slopes in the survivors back to the autumn's animals, scores and parameters.</summary>
    [MethodImpl(Inline.Never)]
    public static void Reverse(in Site<T> site, int year)
    {
        int classes = site.Classes, interval = site.Layout.WinterInterval;
        Slots<T> slopes = site.Animals, rows = site.WinterHistory(year, 0);
        Slots<T> scoreSlopes = site.Survivors(year), enteringSlopes = site.Spare;
        T byTotal = AddHazardSlopes(site, year);
        for (int k = 0; k < classes; k++)
        {
            scoreSlopes[k] = slopes[k] * rows[(WinterRow.ByScore * classes) + k];
            enteringSlopes[k] = T.MulAdd(slopes[k], rows[(WinterRow.ByEntering * classes) + k], byTotal);
        }

        Slots<T> before = rows + (WinterRow.BeforeGrowth * classes);
        site.Growth(interval).Reverse(before, enteringSlopes, slopes, site.MomentSlopes(interval));
    }

    /// <summary>Adds to the slopes in the hazard's parameters, and returns that in the total entering.</summary>
    [MethodImpl(Inline.Never)]
    private static T AddHazardSlopes(in Site<T> site, int year)
    {
        Grid grid = site.Layout.Grid;
        Slots<T> bySurvivors = site.Animals, byHazard = site.WinterHistory(year, WinterRow.ByHazard);
        T total = site.WinterHistory(year, WinterRow.Entering).Sum(grid.Classes);
        WinterHazard<T> winter = Winter<T>.HazardOf(site, year, total);
        Winter<T>.KeepBelowOne(site, winter, out T wallSlope);
        T byLevel = wallSlope * site.Request.WallForce;
        T byScale = byLevel * winter.Frailty(grid.Midpoint(grid.Classes - 1));
        for (int k = 0; k < grid.Classes; k++)
        {
            T size = grid.Midpoint(k), slope = T.Select(winter.Uncapped(size) < 0, 0, bySurvivors[k] * byHazard[k]);
            byLevel += slope;
            byScale = T.MulAdd(slope, winter.Frailty(size), byScale);
        }

        Slots<T> slopes = site.Slopes;
        int intensityAt = site.WinterAt(year);
        slopes[intensityAt] += winter.IntensitySlope(site.Values[intensityAt], total, byLevel, byScale, out T byTotal);
        if (site.Layout.At.WinterSize >= 0)
        {
            slopes[site.Layout.At.WinterSize] += byScale;
        }

        if (site.Layout.At.WinterNoise >= 0)
        {
            slopes[site.Layout.At.WinterNoise + year] += byLevel;
        }

        return byTotal;
    }
}
