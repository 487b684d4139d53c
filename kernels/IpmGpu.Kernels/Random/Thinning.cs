using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;

namespace IpmGpu.Kernels.Random;

/// <summary>
/// Takes an exact binomial number of animals from every cell of a table, with max(0, round(animals)) trials. Rows are
/// independent. A row's cells share their random numbers, so columns differ only as far as their inputs do.
/// </summary>
/// <remarks>
/// Most cells lose nothing, and a branch for each would be mispredicted. So the draw is a series of passes without
/// branches, each over the list of cells that the pass before it left unfinished.
/// </remarks>
[method: MethodImpl(Inline.Always)]
internal readonly struct Thinning<T>(Slots<T> slots, int rows, int columns)
    where T : unmanaged, ILanes<T>
{
    // Inversion starts from the mass at zero, exp(-trials * rate). It serves while that is above exp(-64), which is
    // a mean of 46 to 64 and about where rejection becomes cheaper.
    private const int InversionReach = 64;
    private const int LongestSearch = 256;
    private const int Stride = 4;

    // A listed cell is its row and column in one integer, then these.
    private const int Trials = 1;
    private const int Excess = 2;
    private const int Mass = 3;
    private const int Searching = Thinning.SearchSlots;
    private const int Rejecting = Thinning.RejectionSlots;
    private const int ColumnBits = 8;
    private const int ColumnMask = (1 << ColumnBits) - 1;

    private readonly int rows = rows;
    private readonly int columns = columns;
    private readonly Slots<T> candidates = slots;
    private readonly Slots<T> searches = slots + (rows * columns);
    private readonly Slots<T> rejections = slots + ((1 + Searching) * rows * columns);
    private readonly Slots<T> uniforms = slots + ((1 + Searching + Rejecting) * rows * columns);

    /// <param name="animals">The table, row after row.</param>
    /// <param name="chances">In the table's order.</param>
    /// <param name="tallies">Gains the number taken from each column.</param>
    /// <param name="stream">A stage for this call alone.</param>
    [MethodImpl(Inline.Never)]
    public void Take<TWords>(Slots<T> animals, in Chances<T> chances, Slots<T> tallies, in RandomStream<T, TWords> stream)
        where TWords : unmanaged, IWords<TWords, T>
    {
        stream.FillUniforms(uniforms, rows);
        int searching = Begin(ListCandidates(animals, chances.Bounds), animals, chances, tallies, out int rejecting);
        for (int count = 0; searching > 0 && count < LongestSearch; count += Stride)
        {
            searching = Search(searching, count, animals, chances, tallies);
        }

        for (int i = 0; i < rejecting; i++)
        {
            Slots<T> entry = rejections + (i * Rejecting);
            int row = entry.GetInteger(0) >> ColumnBits, column = entry.GetInteger(0) & ColumnMask;
            int cell = (row * columns) + column;
            T rare = new BinomialRejection<T>(entry[Trials], chances.Odds[cell]).Draw(stream, row);
            Move(T.Select(chances.Bounds[cell] > 1, -rare, rare), animals + cell, tallies + column);
        }
    }

    [MethodImpl(Inline.Always)]
    private static void Move(T taken, Slots<T> animals, Slots<T> tally)
    {
        animals[0] -= taken;
        tally[0] += taken;
    }

    /// <summary>Leaves out the cells that surely lose nothing, as the mass at zero is at least 1 - trials * chance.</summary>
    [MethodImpl(Inline.Never)]
    private int ListCandidates(Slots<T> animals, Slots<T> bounds)
    {
        Slots<T> list = candidates;
        int listed = 0, width = columns;
        for (int row = 0; row < rows; row++, animals += width, bounds += width)
        {
            // The margin covers rounding, so that a lane gets the same zero when a neighbour has its cell listed.
            T threshold = (1 - 1e-6) - uniforms[row];
            for (int column = 0; column < width; column++)
            {
                list.SetInteger(listed, (row << ColumnBits) + column);
                listed += T.Any(T.Round(animals[column]) * bounds[column] > threshold) ? 1 : 0;
            }
        }

        return listed;
    }

    /// <summary>Settles each candidate as if the rarer outcome never happened, and lists those where it does.</summary>
    [MethodImpl(Inline.Never)]
    private int Begin(int listed, Slots<T> animals, in Chances<T> chances, Slots<T> tallies, out int rejecting)
    {
        int searching = 0, large = 0;
        for (int i = 0; i < listed; i++)
        {
            int place = candidates.GetInteger(i), row = place >> ColumnBits, column = place & ColumnMask;
            int cell = (row * columns) + column;
            T trials = T.Max(T.Round(animals[cell]), 0), exponent = trials * chances.Rates[cell];
            Move(T.Select(chances.Bounds[cell] > 1, trials, 0), animals + cell, tallies + column);

            T isLarge = exponent > InversionReach;
            Slots<T> rejection = rejections + (large * Rejecting);
            rejection.SetInteger(0, place);
            rejection[Trials] = T.Select(isLarge, trials, 0);
            large += T.Any(isLarge) ? 1 : 0;

            T fraction = Elementary.ReducedExpM1(T.Select(isLarge, 0, -exponent), out T scale);
            T mass = T.MulAdd(fraction, scale, scale);
            searching += Keep(searches + (searching * Searching), place, trials, uniforms[row] - mass, mass);
        }

        rejecting = large;
        return searching;
    }

    /// <summary>Walks each listed cell's distribution function a few steps on from <paramref name="count"/>.</summary>
    [MethodImpl(Inline.Never)]
    private int Search(int listed, int count, Slots<T> animals, in Chances<T> chances, Slots<T> tallies)
    {
        T next = count + 1, first = 1 / next, second = 1 / (next + 1), third = 1 / (next + 2), fourth = 1 / (next + 3);
        int kept = 0;
        Slots<T> entry = searches;
        for (int i = 0; i < listed; i++, entry += Searching)
        {
            int place = entry.GetInteger(0), column = place & ColumnMask;
            int cell = ((place >> ColumnBits) * columns) + column;
            T odds = chances.Odds[cell], left = entry[Trials], excess = entry[Excess];

            // Finished lanes carry no mass, which would otherwise dwindle into subnormal numbers.
            T isOpen = excess > 0, mass = T.Select(isOpen, entry[Mass], 0), steps = T.Select(isOpen, 1, 0);
            mass *= left * (odds * first);
            excess -= mass;
            steps += T.Select(excess > 0, 1, 0);
            mass *= (left - 1) * (odds * second);
            excess -= mass;
            steps += T.Select(excess > 0, 1, 0);
            mass *= (left - 2) * (odds * third);
            excess -= mass;
            steps += T.Select(excess > 0, 1, 0);
            T ratio = (left - 3) * (odds * fourth);
            mass *= ratio;

            // Rounding can leave the masses' sum just short of the uniform. Then the search ends with the tail.
            excess = T.Select((mass > (T.IsSingle ? 1e-8 : 1e-17)) | (ratio > 1), excess - mass, 0);
            steps = T.Min(steps, T.Max(left, 0));
            Move(T.Select(chances.Bounds[cell] > 1, -steps, steps), animals + cell, tallies + column);
            kept += Keep(searches + (kept * Searching), place, left - Stride, excess, mass);
        }

        return kept;
    }

    /// <summary>Writes an entry, and returns 1 if it is to stay on the list.</summary>
    [MethodImpl(Inline.Always)]
    private static int Keep(Slots<T> entry, int place, T trials, T excess, T mass)
    {
        entry.SetInteger(0, place);
        entry[Trials] = trials;
        entry[Excess] = excess;
        entry[Mass] = mass;
        return T.Any(excess > 0) ? 1 : 0;
    }
}

internal static class Thinning
{
    public const int SearchSlots = 4;
    public const int RejectionSlots = 2;

    /// <summary>The scratch for a table of at most 256 columns.</summary>
    [MethodImpl(Inline.Always)]
    public static int Slots(int rows, int columns) => ((1 + SearchSlots + RejectionSlots) * rows * columns) + rows + 3;
}
