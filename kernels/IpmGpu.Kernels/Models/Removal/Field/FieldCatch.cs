using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Maths;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Models.Removal.Field;

/// <summary>What a cell's <see cref="CellValue.Input"/> is.</summary>
internal enum DeviationSource
{
    /// <summary>The deviation itself.</summary>
    Given,

    /// <summary>A standard normal score about the deviation's mode, given the cell's catch.</summary>
    Conditional,

    /// <summary>A standard normal score of its prior, which ignores the catch.</summary>
    Fresh,
}

/// <summary>
/// The catches of one period or mark occasion. The cells' hazards compete for the expected animals. A cell's catch is
/// Poisson, and is shared among its sets, and its measured animals among the classes, as Dirichlet-multinomials.
/// </summary>
/// <remarks>
/// A deviation d and the population trade off along a narrow ridge, since the catch fixes their product. So the
/// sampler holds d as a score about its conditional mode. With prior variance v, catch C and an expected catch of
/// m exp(d), the mode has w = v m exp(d) with log w + w = log(v m) + v (C - 1/2), and a variance of v / (1 + w).
/// <see cref="Saturation{T}"/> corrects C and m for depletion. The change of variable is exact however rough these
/// approximations are, because its Jacobian is counted.
/// </remarks>
internal static unsafe class FieldCatch<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The share of measured animals that may fall in any class, so that a stray one is possible.</summary>
    public const double StrayShare = 0.001;

    /// <summary>Sets the efforts of a step's cells and the variances of their deviations, by one thread.</summary>
    [MethodImpl(Inline.Never)]
    public static void SetEfforts(in FieldState<T> state, int* step)
    {
        for (int c = 0; c < step[StepField.Cells]; c++)
        {
            int* cell = state.Cell(step, c);
            ScratchSpan<T> own = state.ValuesOf(cell);
            T effort = cell[CellField.Groups] == 0 ? MixGears(state, cell) : SumEfforts(state, cell);
            own[CellValue.Effort] = effort;
            own[CellValue.Variance] = cell[CellField.IsWithoutEffort] != 0
                ? (T)FieldRates.VarianceWithoutEffort
                : FieldRates.DeviationVariance(state.Values, effort);
        }
    }

    /// <summary>
    /// Works out each cell's deviation from its input, and the hazards. The animals stay as they are.
    /// </summary>
    [MethodImpl(Inline.Never)]
    public static void SetHazards(in FieldState<T> state, int* step, DeviationSource source)
    {
        int cells = step[StepField.Cells];
        T logRate = state.Activity(step[StepField.Time])[0] - state.Values[state.Area];
        Group<T>.Barrier();
        for (int c = Group<T>.Rank; c < cells; c += Group<T>.Size)
        {
            SetScale(state, state.Cell(step, c), logRate, source);
        }

        Group<T>.Barrier();
        Deplete(state, step);
    }

    /// <summary>Sets the expected catches of a step's cells from their hazards, by one thread.</summary>
    [MethodImpl(Inline.Never)]
    public static void SetTaken(in FieldState<T> state, int* step)
    {
        for (int c = 0; c < step[StepField.Cells]; c++)
        {
            int* cell = state.Cell(step, c);
            ScratchSpan<T> own = state.ValuesOf(cell), takeable = state.RowOf(step, DepletionRow.Takeable);
            own[CellValue.Taken] = T.Max(state.Dot(takeable, state.HazardsOf(cell)), FieldShared<T>.Least);
        }
    }

    /// <summary>Both of the last two, for an item that has one thread.</summary>
    [MethodImpl(Inline.Always)]
    public static void Expect(in FieldState<T> state, int* step, DeviationSource source)
    {
        SetHazards(state, step, source);
        SetTaken(state, step);
    }

    [MethodImpl(Inline.Always)]
    public static T ExpectedCatch(in FieldState<T> state, int* cell) =>
        state.ValuesOf(cell)[CellValue.Scale] * state.ValuesOf(cell)[CellValue.Taken];

    /// <summary>A class's weight in the Dirichlet-multinomial of a cell's sizes, after <see cref="Expect"/>.</summary>
    [MethodImpl(Inline.Always)]
    public static T SizeWeight(in FieldState<T> state, int* step, int* cell, int k) => SizeWeight(
        state.Values[FieldIndex.SizeConcentration],
        state.RowOf(step, DepletionRow.Takeable)[k] * state.HazardsOf(cell)[k] / state.ValuesOf(cell)[CellValue.Taken],
        state.Classes);

    /// <summary>Adds a cell's terms, after <see cref="Expect"/>. A conditional score brings its Jacobian.</summary>
    [MethodImpl(Inline.Never)]
    public static void Score(
        in FieldState<T> state, int* step, int* cell, DeviationSource source, ref FieldTerms<T> terms)
    {
        ScratchSpan<T> own = state.ValuesOf(cell);
        T weight = Weight(state, cell), expected = ExpectedCatch(state, cell), variance = own[CellValue.Variance];
        T caught = weight * ((cell[CellField.Caught] * Log(expected)) - expected);
        T sizes = weight * SizesTerm(state, step, cell), excess = T.MulAdd(variance, 0.5, own[CellValue.Deviation]);
        terms.Deviations -= 0.5 * ((excess * excess / variance) + Log(variance) + LogTwoPi);
        if (source == DeviationSource.Conditional)
        {
            terms.Deviations += Log(own[CellValue.ConditionalSd]);
        }

        if (cell[CellField.Groups] == 0)
        {
            terms.Marks += caught + sizes;
            return;
        }

        terms.Catch += caught;
        terms.Sizes += sizes;
        terms.Allocation += weight * AllocationTerm(state, cell);
    }

    /// <summary>Takes the expected catch from the animals, but for the share of it that was released.</summary>
    [MethodImpl(Inline.Never)]
    public static void Remove(in FieldState<T> state, int* step)
    {
        int classes = state.Classes;
        ScratchSpan<T> animals = state.Animals, escape = state.RowOf(step, DepletionRow.Escape);
        for (int k = Group<T>.Rank; k < classes; k += Group<T>.Size)
        {
            animals[k] *= escape[k];
        }

        for (int c = 0; step[StepField.HasReleases] != 0 && c < step[StepField.Cells]; c++)
        {
            int* cell = state.Cell(step, c);
            ScratchSpan<T> hazards = state.HazardsOf(cell), takeable = state.RowOf(step, DepletionRow.Takeable);
            T released = ReleasedShare(state, cell);
            for (int k = Group<T>.Rank; T.Any(released > 0) && k < classes; k += Group<T>.Size)
            {
                animals[k] += takeable[k] * hazards[k] * (state.ValuesOf(cell)[CellValue.Scale] * released);
            }
        }
    }

    [MethodImpl(Inline.Never)]
    private static void Deplete(in FieldState<T> state, int* step)
    {
        int classes = state.Classes, cells = step[StepField.Cells];
        int* first = state.Cell(step, 0);
        ScratchSpan<T> scratch = state.Work.Scratch, animals = state.Animals, kept = state.RowOf(step, 0);
        for (int k = Group<T>.Rank; k < classes; k += Group<T>.Size)
        {
            T total = FieldShared<T>.Least;
            int* cell = first;
            for (int left = cells; left > 0; left--, cell += CellField.Count)
            {
                T cellScale = scratch[cell[CellField.ValuesAt] + CellValue.Scale];
                total = T.MulAdd(scratch[cell[CellField.HazardsAt] + k], cellScale, total);
            }

            ScratchSpan<T> own = kept + k;
            T fraction = ReducedExpM1(-total, out T scale);
            T share = T.MulAdd(fraction, scale, scale - 1) / -total;
            own[DepletionRow.Animals * classes] = animals[k];
            own[DepletionRow.Hazard * classes] = total;
            own[DepletionRow.Escape * classes] = T.MulAdd(fraction, scale, scale);
            own[DepletionRow.Depletion * classes] = share;
            own[DepletionRow.Takeable * classes] = animals[k] * share;
        }
    }

    /// <summary>Sets a cell's deviation and scale.</summary>
    [MethodImpl(Inline.Never)]
    private static void SetScale(in FieldState<T> state, int* cell, T logRate, DeviationSource source)
    {
        ScratchSpan<T> own = state.ValuesOf(cell);
        T effort = own[CellValue.Effort], variance = own[CellValue.Variance], deviation = own[CellValue.Input];
        if (source == DeviationSource.Fresh)
        {
            deviation = (deviation * T.Sqrt(variance)) - (0.5 * variance);
        }
        else if (source == DeviationSource.Conditional)
        {
            T exposed = Expose(state, cell), caught = cell[CellField.Caught];
            if (cell[CellField.Caught] >= Saturation<T>.LeastCatch)
            {
                caught = new Saturation<T>(own, cell[CellField.Caught]).Equivalent(ref exposed);
            }

            T weight = Weight(state, cell), logBase = Log(variance * weight * effort * exposed) + logRate;
            T logInformation = LogWrightOmega(T.MulAdd(variance, (weight * caught) - 0.5, logBase), out T information);
            T sd = T.Sqrt(variance / (1 + information));
            deviation = T.MulAdd(deviation, sd, logInformation - logBase);
            own[CellValue.EquivalentCatch] = caught;
            own[CellValue.ConditionalSd] = sd;
            own[CellValue.Information] = information;
        }

        own[CellValue.Deviation] = deviation;
        own[CellValue.Scale] = effort * Exp(logRate + deviation);
    }

    /// <summary>Sums the animals times their hazards to the powers 0, 1 and 2, and returns the second sum.</summary>
    [MethodImpl(Inline.Never)]
    private static T Expose(in FieldState<T> state, int* cell)
    {
        ScratchSpan<T> own = state.ValuesOf(cell), animals = state.Animals, hazards = state.HazardsOf(cell);
        T total = FieldShared<T>.Least, exposed = total, squares = total;
        int left = state.Classes;

        // Four at a time, because a GPU cannot overlap one pass of a loop with the next.
        for (; left >= 4; left -= 4, animals += 4, hazards += 4)
        {
            Add(animals[0], hazards[0], ref total, ref exposed, ref squares);
            Add(animals[1], hazards[1], ref total, ref exposed, ref squares);
            Add(animals[2], hazards[2], ref total, ref exposed, ref squares);
            Add(animals[3], hazards[3], ref total, ref exposed, ref squares);
        }

        for (; left > 0; left--, animals += 1, hazards += 1)
        {
            Add(animals[0], hazards[0], ref total, ref exposed, ref squares);
        }

        own[CellValue.Animals] = total;
        own[CellValue.Exposed] = exposed;
        own[CellValue.Squares] = squares;
        return exposed;

        [MethodImpl(Inline.Always)]
        static void Add(T animals, T hazard, ref T total, ref T exposed, ref T squares)
        {
            T product = animals * hazard;
            total += animals;
            exposed += product;
            squares = T.MulAdd(product, hazard, squares);
        }
    }

    /// <summary>The y for which y + exp(y) = x, by Halley's method, and exp(y).</summary>
    [MethodImpl(Inline.Never)]
    private static T LogWrightOmega(T x, out T omega)
    {
        T y = T.Min(x, Log(T.Max(x, 1)));
        T power = 0, change = 0;
        for (int pass = T.IsSingle ? 2 : 3; pass > 0; pass--)
        {
            power = Exp(y);
            T error = x - y - power, rise = 1 + power;
            change = error / (rise + (0.5 * error * power / rise));
            y += change;
        }

        // The last change is so small that a series spares another exponential.
        omega = power * T.MulAdd(T.MulAdd(change, 0.5, 1), change, 1);
        return y;
    }

    [MethodImpl(Inline.Always)]
    private static T SumEfforts(in FieldState<T> state, int* cell)
    {
        int* sets = state.Work.Integers + cell[CellField.SetsAt];
        T effort = 0;
        for (int left = cell[CellField.Groups]; left > 0; left--, sets += 2)
        {
            effort = T.MulAdd(state.GroupWeight(sets[0])[0], sets[1], effort);
        }

        return effort;
    }

    /// <summary>A mark occasion is one cell, whose hazards are its gears' mean. Returns their trap-days.</summary>
    [MethodImpl(Inline.Never)]
    private static T MixGears(in FieldState<T> state, int* cell)
    {
        double* trapDays = state.Work.Constants + cell[CellField.ConstantsAt] + 2;
        T effort = 0;
        for (int gear = 0; gear < state.Layout.Gears; gear++)
        {
            effort += trapDays[gear];
        }

        ScratchSpan<T> hazards = state.HazardsOf(cell);
        for (int k = 0; k < state.Classes; k++)
        {
            T sum = 0;
            for (int gear = 0; gear < state.Layout.Gears; gear++)
            {
                sum = T.MulAdd(state.Gear(gear)[k], T.Broadcast(trapDays + gear), sum);
            }

            hazards[k] = sum / effort;
            hazards[state.Classes + k] = 0;
        }

        return effort;
    }

    [MethodImpl(Inline.Always)]
    public static T SizeWeight(T concentration, T share, int classes) =>
        concentration * T.MulAdd(share, 1 - StrayShare, (T)StrayShare / classes);

    [MethodImpl(Inline.Never)]
    private static T SizesTerm(in FieldState<T> state, int* step, int* cell)
    {
        if (cell[CellField.Measured] == 0)
        {
            return 0;
        }

        T sum = -GammaFunction.LogRising(state.Values[FieldIndex.SizeConcentration], cell[CellField.Measured], out _);
        int* sizes = state.Work.Integers + cell[CellField.SizesAt];
        for (int left = cell[CellField.Sizes]; left > 0; left--, sizes += 2)
        {
            sum += GammaFunction.LogRising(SizeWeight(state, step, cell, sizes[0]), sizes[1], out _);
        }

        return sum;
    }

    [MethodImpl(Inline.Never)]
    private static T AllocationTerm(in FieldState<T> state, int* cell)
    {
        T perEffort = 1 / state.Values[FieldIndex.Clumping], sum = 0;
        if (cell[CellField.IsSplit] != 0)
        {
            sum -= GammaFunction.LogRising(
                state.ValuesOf(cell)[CellValue.Effort] * perEffort, cell[CellField.Caught], out _);
        }

        int* catches = state.Work.Integers + cell[CellField.SetCatchesAt];
        for (int left = cell[CellField.SetCatches]; left > 0; left--, catches += 3)
        {
            T alpha = state.GroupWeight(catches[0])[0] * perEffort;
            sum += catches[2] * GammaFunction.LogRising(alpha, catches[1], out _);
        }

        return sum;
    }

    [MethodImpl(Inline.Always)]
    public static T Weight(in FieldState<T> state, int* cell) => state.Work.Constants[cell[CellField.ConstantsAt]];

    [MethodImpl(Inline.Always)]
    public static T ReleasedShare(in FieldState<T> state, int* cell) =>
        state.Work.Constants[cell[CellField.ConstantsAt] + 1];
}
