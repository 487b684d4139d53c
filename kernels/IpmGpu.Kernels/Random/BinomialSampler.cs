using System.Numerics;
using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Maths;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Random;

/// <summary>
/// Takes an exact binomial number of animals from every cell of a table, with max(0, round(animals)) trials. Rows are
/// independent. A row's cells share their random numbers, so columns differ only as far as their inputs do.
/// </summary>
/// <remarks>
/// Draws are by inversion, which walks the distribution function up from zero, and by rejection where the mean is
/// large. Most cells lose nothing or little, and a branch for each would be mispredicted. So a row is drawn in three
/// passes, each over the set of columns, one to a bit, that the pass before it left unfinished.
/// </remarks>
[method: MethodImpl(Inline.Always)]
internal readonly struct BinomialSampler<T>(ScratchSpan<T> slots, int rows, int columns)
    where T : unmanaged, ILanes<T>
{
    // Inversion starts from the mass at zero, exp(-trials * rate). It serves while that is above exp(-80), which is
    // a mean of 58 to 80 and as far as single precision reaches.
    private const int InversionReach = 80;
    private const int LongestSearch = BinomialSampler.LongestSearch;
    private const int Stride = 4;

    private readonly int rows = rows;
    private readonly int columns = columns;

    // 1, 1/2, 1/3 and so on, as far as a search has needed them.
    private readonly ScratchSpan<T> reciprocals = slots;

    // By column, how far the uniform is above the distribution function after the first stride, and the mass there.
    private readonly ScratchSpan<T> searches = slots + LongestSearch;
    private readonly ScratchSpan<T> uniforms = slots + (LongestSearch + (2 * columns));

    /// <param name="animals">The table, row after row.</param>
    /// <param name="chances">In the table's order.</param>
    /// <param name="tallies">Gains the number taken from each column.</param>
    /// <param name="stream">A stage for this call alone.</param>
    /// <param name="included">The columns that lose animals, one to a bit.</param>
    [MethodImpl(Inline.Never)]
    public void Take<TWords>(
        ScratchSpan<T> animals,
        in EventProbabilities<T> chances,
        ScratchSpan<T> tallies,
        in RandomStream<T, TWords> stream,
        uint included = uint.MaxValue)
        where TWords : unmanaged, IWords<TWords, T>
    {
        stream.FillUniforms(uniforms, rows);
        for (int row = 0, first = 0, known = Stride; row < rows; row++, first += columns)
        {
            uint open = included & FindCandidates(animals + first, chances.Bounds + first, uniforms + row);
            if (open == 0)
            {
                continue;
            }

            EventProbabilities<T> own = chances.From(first);
            for (open = TakeFew(open, animals + first, own, tallies, uniforms + row); open != 0;)
            {
                known = TakeMany(TakeColumn(ref open, out _), animals + first, own, tallies, stream, row, known);
            }
        }
    }

    [MethodImpl(Inline.Always)]
    private static T Trials(T animals) => T.Max(T.Round(animals), 0);

    [MethodImpl(Inline.Always)]
    private static int TakeColumn(ref uint set, out uint bit)
    {
        int column = 31 - BitOperations.LeadingZeroCount(set);
        bit = 1u << column;
        set ^= bit;
        return column;
    }

    /// <summary>The bit of a column in which any lane is set, else 0. Multiplying avoids a branch.</summary>
    [MethodImpl(Inline.Always)]
    private static uint BitIfAny(T mask, uint bit) => (T.Any(mask) ? 1u : 0) * bit;

    /// <summary>
    /// Walks one stride up a distribution function, and returns the counts passed. The four numbers at the end are
    /// the reciprocals of its counts.
    /// </summary>
    [MethodImpl(Inline.Always)]
    private static T Walk(ref T excess, ref T mass, T weight, T minusOdds, T first, T second, T third, T fourth)
    {
        T zero = 0, steps = T.Where(excess > zero, 1);
        mass *= T.MulAdd(weight, first, minusOdds);
        excess -= mass;
        steps += T.Where(excess > zero, 1);
        mass *= T.MulAdd(weight, second, minusOdds);
        excess -= mass;
        steps += T.Where(excess > zero, 1);
        mass *= T.MulAdd(weight, third, minusOdds);
        excess -= mass;
        steps += T.Where(excess > zero, 1);
        mass *= T.MulAdd(weight, fourth, minusOdds);
        excess -= mass;
        return steps;
    }

    /// <summary>The animals taken, given the count of the rarer outcome.</summary>
    [MethodImpl(Inline.Always)]
    private static T Taken(T rare, T trials, T bound) => T.Abs(T.Where(bound > 1, trials) - rare);

    /// <summary>
    /// Leaves out the cells that surely lose nothing, as the mass at zero is at least 1 - trials * chance.
    /// </summary>
    [MethodImpl(Inline.Never)]
    private uint FindCandidates(ScratchSpan<T> animals, ScratchSpan<T> bounds, ScratchSpan<T> uniform)
    {
        // The margin covers rounding, so that a lane gets the same zero when a neighbour makes its cell a candidate.
        T threshold = (1 - 1e-6) - uniform[0];
        uint found = 0;
        int left = columns;
        for (; left >= 4; left -= 4)
        {
            ScratchSpan<T> four = animals + (left - 4), own = bounds + (left - 4);
            T first = T.Round(four[3]) * own[3] > threshold, second = T.Round(four[2]) * own[2] > threshold;
            T third = T.Round(four[1]) * own[1] > threshold, fourth = T.Round(four[0]) * own[0] > threshold;
            uint high = (2 * BitIfAny(first, 1)) + BitIfAny(second, 1);
            found = (16 * found) + (4 * high) + (2 * BitIfAny(third, 1)) + BitIfAny(fourth, 1);
        }

        while (--left >= 0)
        {
            found = found + found + BitIfAny(T.Round(animals[left]) * bounds[left] > threshold, 1);
        }

        return found;
    }

    /// <summary>Finishes the lanes that end within the first stride, and returns the columns with others.</summary>
    [MethodImpl(Inline.Never)]
    private uint TakeFew(
        uint set, ScratchSpan<T> animals, in EventProbabilities<T> chances, ScratchSpan<T> tallies,
        ScratchSpan<T> uniform)
    {
        ScratchSpan<T> all = searches, bounds = chances.Bounds, rates = chances.Rates, allOdds = chances.Odds;
        ScratchSpan<T> sums = tallies;
        T level = uniform[0];

        // In a loop of its own, a cell's walk need not wait for its exponential.
        for (uint left = set; left != 0;)
        {
            int column = TakeColumn(ref left, out _);
            T fraction = ReducedExpM1(-(Trials(animals[column]) * rates[column]), out T scale);
            all[2 * column] = T.MulAdd(fraction, scale, scale);
        }

        uint open = 0;
        while (set != 0)
        {
            int column = TakeColumn(ref set, out uint bit);
            T present = animals[column], trials = Trials(present), odds = allOdds[column];
            ScratchSpan<T> search = all + (2 * column);

            // Finished lanes carry no mass, which would otherwise dwindle into subnormal numbers.
            T excess = level - search[0], mass = T.Where(excess > 0, search[0]);
            T rare = Walk(ref excess, ref mass, T.MulAdd(trials, odds, odds), -odds, 1, 0.5, 1.0 / 3, 0.25);
            T isOpen = excess > 0, taken = T.Where(!isOpen, Taken(T.Min(rare, trials), trials, bounds[column]));
            animals[column] = present - taken;
            sums[column] += taken;
            search[0] = excess;
            search[1] = mass;
            open |= BitIfAny(isOpen, bit);
        }

        return open;
    }

    /// <summary>Finishes a cell's other lanes. Takes and returns the number of reciprocals known.</summary>
    [MethodImpl(Inline.Never)]
    private int TakeMany<TWords>(
        int column, ScratchSpan<T> animals, in EventProbabilities<T> chances, ScratchSpan<T> tallies,
        in RandomStream<T, TWords> stream, int row, int known)
        where TWords : unmanaged, IWords<TWords, T>
    {
        T trials = Trials(animals[column]), odds = chances.Odds[column], excess = searches[2 * column];
        T isOpen = excess > 0, isLarge = trials * chances.Rates[column] > InversionReach;
        T start = Stride;
        if (T.Any(isLarge))
        {
            start = T.Select(isLarge, Reject(T.Where(isLarge, trials), odds, stream, row), start);
        }

        T weight = T.MulAdd(trials, odds, odds), minusOdds = -odds, mass = searches[(2 * column) + 1], rare = 0;
        excess = T.Where(!isLarge, excess);
        T wasOpen = excess > 0;
        T ratio = T.MulAdd(weight, 1.0 / Stride, minusOdds);
        ScratchSpan<T> next = reciprocals + Stride;
        for (int count = Stride; count < LongestSearch; count += Stride, next += Stride)
        {
            // Rounding can leave the masses' sum just short of the uniform. Then the search ends with the tail.
            // It ends well below zero, as rounding can also leave a tiny negative mass beyond the last trial.
            excess = T.Select((mass > (T.IsSingle ? 1e-8 : 1e-17)) | (ratio > 1), excess, -1);
            if (!T.Any(excess > 0))
            {
                break;
            }

            for (; known < count + Stride; known++)
            {
                next[known - count] = 1 / (T)(known + 1);
            }

            // Dropping a finished lane's mass one stride late lets a stride begin before the last one is judged.
            mass = T.Where(wasOpen, mass);
            wasOpen = excess > 0;
            rare += Walk(ref excess, ref mass, weight, minusOdds, next[0], next[1], next[2], next[3]);
            ratio = T.MulAdd(weight, next[3], minusOdds);
        }

        T taken = T.Where(isOpen, Taken(T.Min(start + rare, trials), trials, chances.Bounds[column]));
        animals[column] -= taken;
        tallies[column] += taken;
        return known;
    }

    /// <summary>Apart, so that the common cells do not pay for clearing its large frame.</summary>
    [MethodImpl(Inline.Never)]
    private static T Reject<TWords>(T trials, T odds, in RandomStream<T, TWords> stream, int row)
        where TWords : unmanaged, IWords<TWords, T>
    {
        var rejection = new BinomialRejection<T>(trials, odds);
        return rejection.Draw(stream, row);
    }
}

internal static class BinomialSampler
{
    public const int MostColumns = 32;
    public const int LongestSearch = 256;

    [MethodImpl(Inline.Always)]
    public static int Slots(int rows, int columns) => LongestSearch + (2 * columns) + rows + 3;
}

/// <summary>
/// For each cell of a table, the chance 1 - exp(-hazard) that an animal is taken, in the forms that
/// <see cref="BinomialSampler{T}"/> needs. It draws the rarer outcome, so above a half the animals that stay are
/// counted.
/// </summary>
[method: MethodImpl(Inline.Always)]
internal readonly struct EventProbabilities<T>(ScratchSpan<T> slots, int cells)
    where T : unmanaged, ILanes<T>
{
    /// <summary>At least the chance of being taken, and above 1 exactly where those that stay are counted.</summary>
    public readonly ScratchSpan<T> Bounds = slots;

    /// <summary>Minus the log of the chance of the commoner outcome.</summary>
    public readonly ScratchSpan<T> Rates = slots + cells;

    /// <summary>The odds of the rarer outcome.</summary>
    public readonly ScratchSpan<T> Odds = slots + (2 * cells);

    private readonly int cells = cells;

    /// <summary>Far below what a uniform can resolve, yet large enough that its square is not subnormal.</summary>
    private static T Least
    {
        [MethodImpl(Inline.Always)]
        get => T.IsSingle ? 1e-18 : 1e-100;
    }

    /// <summary>The table from a cell on.</summary>
    [MethodImpl(Inline.Always)]
    public EventProbabilities<T> From(int cell) => new(Bounds + cell, cells);

    [MethodImpl(Inline.Always)]
    public void Set(int cell, T hazard)
    {
        ScratchSpan<T> rates = Rates;
        rates[cell] = hazard;
        From(cell).Convert(1, 1);
    }

    /// <summary>Works out the first cells, a stride apart, from hazards placed in <see cref="Rates"/>.</summary>
    [MethodImpl(Inline.Never)]
    public void Convert(int count, int stride)
    {
        ScratchSpan<T> bounds = Bounds, rates = Rates, odds = Odds;
        for (int cell = 0; cell < count * stride; cell += stride)
        {
            T hazard = T.Max(rates[cell], Least), fraction = ReducedExpM1(-hazard, out T scale);
            T stays = T.Max(T.MulAdd(fraction, scale, scale), Least), taken = -T.MulAdd(fraction, scale, scale - 1);
            bounds[cell] = T.Select(stays < taken, 2, hazard);
            rates[cell] = hazard;
            odds[cell] = T.Min(stays, taken) / T.Max(stays, taken);
        }

        // In a loop of its own, one cell's logarithm need not wait for its exponential.
        for (int cell = 0; cell < count * stride; cell += stride)
        {
            if (T.Any(bounds[cell] > 1))
            {
                rates[cell] = T.Select(bounds[cell] > 1, InlinedLog1P(odds[cell]), rates[cell]);
            }
        }
    }
}

internal static class EventProbabilities
{
    [MethodImpl(Inline.Always)]
    public static int Slots(int cells) => 3 * cells;
}
