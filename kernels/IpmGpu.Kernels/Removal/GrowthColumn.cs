using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;

namespace IpmGpu.Kernels.Removal;

/// <summary>
/// Where the animals of one class grow to: a normal's mass in each of <paramref name="count"/> classes from
/// <paramref name="first"/>, rescaled to sum to 1. Sizes are in class widths from the bottom of the grid.
/// </summary>
[method: MethodImpl(Inline.Always)]
internal readonly struct GrowthColumn<T>(T mean, T inverseSd, T cutOff, int first, int count)
    where T : unmanaged, ILanes<T>
{
    private readonly T mean = mean;
    private readonly T inverseSd = inverseSd;
    private readonly T cutOff = cutOff;
    private readonly int first = first;
    private readonly int count = count;

    /// <param name="pairs">Receives each share's slopes in the mean and the standard deviation, if kept.</param>
    [MethodImpl(Inline.Never)]
    public void Fill(int classes, Slots<T> shares, Slots<T> pairs, Slopes slopes)
    {
        // The band's outer edges are beyond the cut-off, unless the grid ends first.
        T lowMass = 0, lowDensity = 0;
        if (first == 0)
        {
            AtEdges(0, 1, shares, pairs, slopes);
            lowMass = shares[0];
            lowDensity = slopes == Slopes.Keep ? pairs[0] : 0;
        }

        shares[count - 1] = 1;
        if (slopes == Slopes.Keep)
        {
            pairs[2 * (count - 1)] = 0;
        }

        AtEdges(first + 1, first + count == classes ? count : count - 1, shares, pairs, slopes);
        T scale = 1 / (shares[count - 1] - lowMass);
        for (int i = 0; i < count; i++)
        {
            T mass = shares[i];
            shares[i] = (mass - lowMass) * scale;
            lowMass = mass;
        }

        if (slopes == Slopes.Keep)
        {
            ToSlopes(shares, pairs, lowDensity, scale);
        }
    }

    /// <summary>The mass below each of a run of edges, and the density there as the first of each pair.</summary>
    [MethodImpl(Inline.Never)]
    private void AtEdges(int firstEdge, int edges, Slots<T> masses, Slots<T> pairs, Slopes slopes)
    {
        for (T edge = firstEdge; edges > 0; edges--, edge += 1, masses += 1, pairs += 2)
        {
            T z = (edge - mean) * inverseSd, isInside = T.Abs(z) < cutOff, mass = Normal.InlinedCdf(z, out T density);
            masses[0] = T.Select(isInside, mass, T.Round(mass));
            if (slopes == Slopes.Keep)
            {
                pairs[0] = T.Select(isInside, density, 0);
            }
        }
    }

    [MethodImpl(Inline.Never)]
    private void ToSlopes(Slots<T> shares, Slots<T> pairs, T lowDensity, T scale)
    {
        T edge = first, lowMoment = lowDensity * ((edge - mean) * inverseSd), highDensity = pairs[2 * (count - 1)];
        T totalByMean = highDensity - lowDensity, slopeScale = -scale * inverseSd;
        T totalBySd = (highDensity * ((edge + count - mean) * inverseSd)) - lowMoment;
        for (int left = count; left > 0; left--, shares += 1, pairs += 2)
        {
            edge += 1;
            T density = pairs[0], moment = density * ((edge - mean) * inverseSd), share = shares[0];
            pairs[0] = (density - lowDensity - (share * totalByMean)) * slopeScale;
            pairs[1] = (moment - lowMoment - (share * totalBySd)) * slopeScale;
            lowDensity = density;
            lowMoment = moment;
        }
    }
}
