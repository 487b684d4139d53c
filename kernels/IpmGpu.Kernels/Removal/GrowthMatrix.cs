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

    // Where each column starts, then the columns.
    private readonly Slots<T> slots = slots;
    private readonly int classes = classes;

    /// <param name="slopes">Whether to keep each share's two slopes, in twice the matrix's slots after it.</param>
    [MethodImpl(Inline.Never)]
    public void Build(Grid grid, Slots<T> shared, T share, Slopes slopes)
    {
        // Standard deviations beyond which the normal's tail is below the precision, or too small to steer by.
        double cutOff = T.IsSingle ? (slopes == Slopes.Keep ? 4.2 : 5.3) : 8.3;

        // Everything is measured in class widths from the bottom of the grid.
        T sd = shared[Shared.GrowthSd] * (1 / grid.Width), inverseSd = 1 / sd;
        T asymptote = (shared[Shared.GrowthAsymptote] - grid.Min) * (1 / grid.Width);
        T reach = sd * (cutOff + 0.01), margin = sd * (cutOff - 2.3), top = classes - 1, midpoint = 0.5;
        Slots<T> pairs = slots + GrowthMatrix.Slots(classes);
        for (int from = 0, used = classes; from < classes; from++, midpoint += 1)
        {
            // A mean far off the grid would leave no mass to rescale; either way it all lands in the end class.
            T mean = Elementary.Clamp(T.MulAdd(asymptote - midpoint, share, midpoint), -margin, classes + margin);
            int first = T.Lowest(T.Floor(Elementary.Clamp(mean - reach, 0, top)));
            int count = T.Highest(T.Floor(Elementary.Clamp(mean + reach, 0, top))) - first + 1;
            slots.SetInteger(from, used);
            slots.SetInteger(used, first);
            slots.SetInteger(used + 1, count);
            var column = new GrowthColumn<T>(mean, inverseSd, cutOff, first, count);
            column.Fill(classes, slots + (used + Header), pairs, slopes);
            pairs += 2 * (Stride(count) - Header);
            used += Stride(count);
        }
    }

    /// <summary>Grows the animals in <paramref name="source"/>, which must not overlap the target.</summary>
    [MethodImpl(Inline.Never)]
    public void Apply(Slots<T> source, Slots<T> target)
    {
        target.Fill(0, classes);
        Slots<T> column = slots + classes;
        for (int left = classes; left > 0; left--, source += 1)
        {
            int count = column.GetInteger(1);
            Slots<T> reached = target + column.GetInteger(0), shares = column + Header;
            T animals = source[0];
            column += Stride(count);
            for (; count > 0; count--, reached += 1, shares += 1)
            {
                reached[0] = T.MulAdd(shares[0], animals, reached[0]);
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
        T sdSlope = 0;
        Slots<T> column = slots + classes, nextPairs = slots + GrowthMatrix.Slots(classes);
        for (int from = 0; from < classes; from++)
        {
            int count = column.GetInteger(1);
            Slots<T> reached = targetSlopes + column.GetInteger(0), shares = column + Header, pairs = nextPairs;
            T sum = 0, meanSum = 0, sdSum = 0;
            column += Stride(count);
            nextPairs += 2 * (Stride(count) - Header);
            for (; count > 0; count--, reached += 1, shares += 1, pairs += 2)
            {
                T slope = reached[0];
                sum = T.MulAdd(shares[0], slope, sum);
                meanSum = T.MulAdd(pairs[0], slope, meanSum);
                sdSum = T.MulAdd(pairs[1], slope, sdSum);
            }

            T animals = source[from];
            sourceSlopes[from] = sum;
            momentSlopes[from] = T.MulAdd(meanSum, animals, momentSlopes[from]);
            sdSlope = T.MulAdd(sdSum, animals, sdSlope);
        }

        momentSlopes[classes] += sdSlope;
    }

    [MethodImpl(Inline.Always)]
    public Slots<T> Column(int from) => slots + slots.GetInteger(from);

    /// <summary>Columns are packed on the CPU to stay in cache, and evenly spaced on a GPU to coalesce.</summary>
    [MethodImpl(Inline.Always)]
    private int Stride(int count) => Header + (T.Width > 1 ? count : classes);
}

internal static class GrowthMatrix
{
    /// <summary>The slots before a column's shares: its first class and its number of classes.</summary>
    public const int Header = 2;

    /// <summary>The scratch that one matrix takes without its slopes.</summary>
    [MethodImpl(Inline.Always)]
    public static int Slots(int classes) => classes * (1 + Header + classes);
}

/// <summary>Not a bool: ILGPU passes a constant one as a literal predicate, which some PTX readers refuse.</summary>
internal enum Slopes
{
    Skip,
    Keep,
}
