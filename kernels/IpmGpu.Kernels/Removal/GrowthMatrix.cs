using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;

namespace IpmGpu.Kernels.Removal;

/// <summary>
/// The banded size-transition matrix of one interval, in scratch. Each column holds the first class it reaches, the
/// number of classes, and their shares. The band covers all lanes, with exact zeros outside a lane's own.
/// </summary>
[method: MethodImpl(Inline.Always)]
internal readonly struct GrowthMatrix<T>(Slots<T> slots, int classes)
    where T : unmanaged, ILanes<T>
{
    private const int Header = GrowthMatrix.Header;

    private readonly Slots<T> slots = slots;
    private readonly int classes = classes;

    /// <summary>Standard deviations beyond which the normal's tail is below the precision.</summary>
    private static double Reach => T.IsSingle ? 5.3 : 8.3;

    /// <param name="slopes">Whether to keep each share's slopes, in two more matrices right after this one.</param>
    [MethodImpl(Inline.Never)]
    public void Build(Grid grid, Slots<T> shared, T share, Slopes slopes)
    {
        // Everything is measured in class widths from the bottom of the grid.
        T sd = shared[Shared.GrowthSd] * (1 / grid.Width), inverseSd = 1 / sd;
        T asymptote = (shared[Shared.GrowthAsymptote] - grid.Min) * (1 / grid.Width);
        T reach = sd * (Reach + 0.01), margin = sd * (Reach - 2.3), top = classes - 1, midpoint = 0.5;
        for (int from = 0; from < classes; from++, midpoint += 1)
        {
            // A mean far off the grid would leave no mass to rescale; either way it all lands in the end class.
            T mean = Elementary.Clamp(T.MulAdd(asymptote - midpoint, share, midpoint), -margin, classes + margin);
            int first = T.Lowest(T.Floor(Elementary.Clamp(mean - reach, 0, top)));
            int last = T.Highest(T.Floor(Elementary.Clamp(mean + reach, 0, top)));
            Slots<T> column = Column(from);
            column.SetInteger(0, first);
            column.SetInteger(1, last - first + 1);
            FillColumn(column + Header, first, last, mean, inverseSd, slopes);
        }
    }

    /// <summary>Grows the animals in <paramref name="source"/>, which must not overlap the target.</summary>
    [MethodImpl(Inline.Never)]
    public void Apply(Slots<T> source, Slots<T> target)
    {
        int count = classes;
        target.Fill(0, count);
        Slots<T> column = slots;
        for (int from = 0; from < count; from++, column += count + Header)
        {
            Slots<T> reached = target + column.GetInteger(0), shares = column + Header;
            T animals = source[from];
            for (int i = column.GetInteger(1) - 1; i >= 0; i--)
            {
                reached[i] = T.MulAdd(shares[i], animals, reached[i]);
            }
        }
    }

    /// <summary>
    /// Carries slopes back through <see cref="Apply"/>, and adds the slopes in each column's mean and, after them, in
    /// the standard deviation to <paramref name="momentSlopes"/>, per class width.
    /// </summary>
    [MethodImpl(Inline.Never)]
    public void Reverse(Slots<T> source, Slots<T> targetSlopes, Slots<T> sourceSlopes, Slots<T> momentSlopes)
    {
        int count = classes, size = GrowthMatrix.Slots(count);
        T sdSlope = 0;
        Slots<T> column = slots;
        for (int from = 0; from < count; from++, column += count + Header)
        {
            Slots<T> reached = targetSlopes + column.GetInteger(0), shares = column + Header;
            Slots<T> byMean = shares + size, bySd = byMean + size;
            T sum = 0, meanSum = 0, sdSum = 0;
            for (int i = column.GetInteger(1) - 1; i >= 0; i--)
            {
                T slope = reached[i];
                sum = T.MulAdd(shares[i], slope, sum);
                meanSum = T.MulAdd(byMean[i], slope, meanSum);
                sdSum = T.MulAdd(bySd[i], slope, sdSum);
            }

            sourceSlopes[from] = sum;
            momentSlopes[from] = T.MulAdd(meanSum, source[from], momentSlopes[from]);
            sdSlope = T.MulAdd(sdSum, source[from], sdSlope);
        }

        momentSlopes[count] += sdSlope;
    }

    [MethodImpl(Inline.Always)]
    public Slots<T> Column(int from) => slots + (from * (classes + Header));

    [MethodImpl(Inline.Always)]
    private static T TruncatedCdf(T z, out T density)
    {
        T cdf = Normal.Cdf(z, out T height), isInside = T.Abs(z) < Reach;
        density = T.Select(isInside, height, 0);
        return T.Select(isInside, cdf, T.Round(cdf));
    }

    [MethodImpl(Inline.Never)]
    private void FillColumn(Slots<T> shares, int first, int last, T mean, T inverseSd, Slopes slopes)
    {
        // The band's outer edges are out of reach, unless the grid ends first.
        T lowZ = (first - mean) * inverseSd, lowCdf = 0, lowDensity = 0;
        T highZ = (last + 1 - mean) * inverseSd, highCdf = 1, highDensity = 0;
        if (first == 0)
        {
            lowCdf = TruncatedCdf(lowZ, out lowDensity);
        }

        if (last == classes - 1)
        {
            highCdf = TruncatedCdf(highZ, out highDensity);
        }

        T scale = 1 / (highCdf - lowCdf), slopeScale = -scale * inverseSd;
        T totalByMean = highDensity - lowDensity, totalBySd = (highDensity * highZ) - (lowDensity * lowZ);
        T edge = first + 1, lowMoment = lowDensity * lowZ;
        int size = GrowthMatrix.Slots(classes);
        for (int i = 0; i <= last - first; i++, edge += 1)
        {
            T z = (edge - mean) * inverseSd, cdf = highCdf, density = highDensity;
            if (i < last - first)
            {
                cdf = TruncatedCdf(z, out density);
            }

            T share = (cdf - lowCdf) * scale, moment = density * z;
            shares[i] = share;
            if (slopes == Slopes.Keep)
            {
                shares[size + i] = (density - lowDensity - (share * totalByMean)) * slopeScale;
                shares[size + size + i] = (moment - lowMoment - (share * totalBySd)) * slopeScale;
            }

            lowCdf = cdf;
            lowDensity = density;
            lowMoment = moment;
        }
    }
}

internal static class GrowthMatrix
{
    /// <summary>The slots before a column's shares: its first class and its number of classes.</summary>
    public const int Header = 2;

    /// <summary>The scratch that one matrix takes without its slopes.</summary>
    [MethodImpl(Inline.Always)]
    public static int Slots(int classes) => classes * (classes + Header);
}

/// <summary>Not a bool: ILGPU passes a constant bool as a literal predicate, which not every PTX reader accepts.</summary>
internal enum Slopes
{
    Skip,
    Keep,
}
