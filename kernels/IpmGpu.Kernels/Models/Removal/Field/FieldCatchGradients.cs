using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Maths;
using IpmGpu.Kernels.SizeStructure;

namespace IpmGpu.Kernels.Models.Removal.Field;

/// <summary>One thread's part of the derivatives to which every step of a track adds.</summary>
internal struct TrackGradients<T>
    where T : unmanaged, ILanes<T>
{
    public T MortalityBase;
    public T MortalitySize;
    public T SizeConcentration;
    public T DeviationSd;
    public T Clumping;
    public T LogArea;
    public T ActivityCos;
    public T ActivitySin;

    [MethodImpl(Inline.Never)]
    public readonly void AddTo(in FieldState<T> state)
    {
        ScratchSpan<T> gradients = state.Gradients;
        Group<T>.AddSum(state.Work, gradients + FieldIndex.MortalityBase, MortalityBase);
        Group<T>.AddSum(state.Work, gradients + ParameterIndex.MortalitySize, MortalitySize);
        Group<T>.AddSum(state.Work, gradients + FieldIndex.SizeConcentration, SizeConcentration);
        Group<T>.AddSum(state.Work, gradients + FieldIndex.DeviationSd, DeviationSd);
        Group<T>.AddSum(state.Work, gradients + FieldIndex.Clumping, Clumping);
        Group<T>.AddSum(state.Work, gradients + state.Area, LogArea);
        Group<T>.AddSum(state.Work, gradients + FieldIndex.ActivityCos, ActivityCos);
        Group<T>.AddSum(state.Work, gradients + FieldIndex.ActivitySin, ActivitySin);
    }
}

/// <summary>
/// The way back through <see cref="FieldCatch{T}"/>, for cells that had conditional scores, by reverse-mode
/// differentiation. It has three stages, and only the second must take the steps in order.
/// </summary>
internal static unsafe class FieldCatchGradients<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>First, by one thread: the derivatives of a step's catches and sizes in what was expected.</summary>
    [MethodImpl(Inline.Never)]
    public static void OfLikelihood(in FieldState<T> state, int* step, ref TrackGradients<T> sums)
    {
        FieldCatch<T>.SetTaken(state, step);
        for (int c = 0; c < step[StepField.Cells]; c++)
        {
            int* cell = state.Cell(step, c);
            ScratchSpan<T> own = state.ValuesOf(cell), byProducts = own + CellValue.Count;
            T byLogScale =
                FieldCatch<T>.Weight(state, cell) * (cell[CellField.Caught] - FieldCatch<T>.ExpectedCatch(state, cell));
            for (int k = 0, classes = state.Classes; k < classes; k++)
            {
                byProducts[k] = 0;
            }

            T byLogShares = cell[CellField.Measured] > 0 ? OfSizes(state, step, cell, ref sums) : 0;
            T byTaken = (byLogScale - byLogShares) / own[CellValue.Taken];
            for (int k = 0, classes = state.Classes; k < classes; k++)
            {
                byProducts[k] += byTaken;
            }

            own[CellValue.LogScaleGradient] = byLogScale;
            OfSaturation(own, cell[CellField.Caught]);
        }
    }

    /// <summary>Second: carries the animals' derivatives back through a step, and sets those in its scores.</summary>
    [MethodImpl(Inline.Never)]
    public static void Reverse(in FieldState<T> state, int* step, ScratchSpan<T> gradient)
    {
        int cells = step[StepField.Cells];
        for (int c = 0; step[StepField.HasReleases] != 0 && c < cells; c++)
        {
            ReverseRelease(state, step, state.Cell(step, c));
        }

        ReverseDepletion(state, step);
        Group<T>.Barrier();
        for (int c = Group<T>.Rank; c < cells; c += Group<T>.Size)
        {
            ReverseScale(state, state.Cell(step, c), gradient);
        }

        Group<T>.Barrier();
        ReverseExposure(state, step);
        int* first = state.Cell(step, 0);
        if (first[CellField.Groups] == 0)
        {
            ReverseMixture(state, first);
        }
    }

    /// <summary>Third, by one thread: the way back from a step's rate, efforts and variances.</summary>
    [MethodImpl(Inline.Never)]
    public static void OfEfforts(in FieldState<T> state, int* step, ref TrackGradients<T> sums)
    {
        for (int c = 0; c < step[StepField.Cells]; c++)
        {
            int* cell = state.Cell(step, c);
            ScratchSpan<T> own = state.ValuesOf(cell), activity = state.Activity(step[StepField.Time]);
            T byLogRate = own[CellValue.LogRateGradient];
            sums.LogArea -= byLogRate;
            sums.ActivityCos += byLogRate * activity[1];
            sums.ActivitySin += byLogRate * activity[2];
            if (cell[CellField.IsWithoutEffort] == 0)
            {
                ReverseEffort(state, cell, byLogRate, own[CellValue.VarianceGradient], ref sums);
            }
        }
    }

    /// <summary>This needs nothing from later steps, so it is kept out of the walk along the track.</summary>
    [MethodImpl(Inline.Never)]
    private static void OfSaturation(ScratchSpan<T> own, int caught)
    {
        if (caught >= Saturation<T>.LeastCatch)
        {
            new Saturation<T>(own, caught).SetSlopes(own);
            return;
        }

        for (int i = CellValue.CatchSlopes; i < CellValue.Count; i++)
        {
            own[i] = 0;
        }

        own[CellValue.SumGradients + 1] = 1 / own[CellValue.Exposed];
    }

    /// <summary>Returns the derivative in the log of a factor that would multiply every class's share.</summary>
    [MethodImpl(Inline.Never)]
    private static T OfSizes(in FieldState<T> state, int* step, int* cell, ref TrackGradients<T> sums)
    {
        ScratchSpan<T> takeable = state.RowOf(step, DepletionRow.Takeable), hazards = state.HazardsOf(cell);
        ScratchSpan<T> byProducts = state.ValuesOf(cell) + CellValue.Count;
        T concentration = state.Values[FieldIndex.SizeConcentration], weight = FieldCatch<T>.Weight(state, cell);
        T perTaken = 1 / state.ValuesOf(cell)[CellValue.Taken], byLogShares = 0;
        T byLogConcentration = -concentration * RisingGradient(concentration, cell[CellField.Measured]);
        int* sizes = state.Work.Integers + cell[CellField.SizesAt];
        for (int left = cell[CellField.Sizes]; left > 0; left--, sizes += 2)
        {
            int k = sizes[0];
            T share = takeable[k] * hazards[k] * perTaken;
            T alpha = FieldCatch<T>.SizeWeight(concentration, share, state.Classes);
            T byAlpha = RisingGradient(alpha, sizes[1]);
            T byShare = byAlpha * concentration * weight * (1 - FieldCatch<T>.StrayShare);
            byLogConcentration = T.MulAdd(byAlpha, alpha, byLogConcentration);
            byLogShares = T.MulAdd(byShare, share, byLogShares);
            byProducts[k] = byShare * perTaken;
        }

        sums.SizeConcentration += weight * byLogConcentration / concentration;
        return byLogShares;
    }

    /// <summary>Adds to a cell's derivatives what comes from the animals that it released.</summary>
    [MethodImpl(Inline.Never)]
    private static void ReverseRelease(in FieldState<T> state, int* step, int* cell)
    {
        ScratchSpan<T> own = state.ValuesOf(cell), hazards = state.HazardsOf(cell), byProducts = own + CellValue.Count;
        ScratchSpan<T> takeable = state.RowOf(step, DepletionRow.Takeable), byAnimals = state.AnimalGradients;
        T releasing = own[CellValue.Scale] * FieldCatch<T>.ReleasedShare(state, cell), byLogScale = 0;
        for (int k = Group<T>.Rank; k < state.Classes; k += Group<T>.Size)
        {
            T byProduct = releasing * byAnimals[k];
            byProducts[k] += byProduct;
            byLogScale = T.MulAdd(byProduct * takeable[k], hazards[k], byLogScale);
        }

        Group<T>.AddSum(state.Work, own + CellValue.LogScaleGradient, byLogScale);
    }

    /// <summary>The way back from the takeable and the escaping animals to the animals and the total hazard.</summary>
    [MethodImpl(Inline.Never)]
    private static void ReverseDepletion(in FieldState<T> state, int* step)
    {
        int classes = state.Classes, cells = step[StepField.Cells];
        int* first = state.Cell(step, 0);
        ScratchSpan<T> byAnimals = state.AnimalGradients, byTotal = state.Spare(1), rows = state.RowOf(step, 0);
        for (int k = Group<T>.Rank; k < classes; k += Group<T>.Size)
        {
            ScratchSpan<T> ofClass = state.Work.Scratch + k, kept = rows + k;
            T byTakeable = 0;
            int* cell = first;
            for (int left = cells; left > 0; left--, cell += CellField.Count)
            {
                T byProduct = ofClass[cell[CellField.ValuesAt] + CellValue.Count];
                byTakeable = T.MulAdd(byProduct, ofClass[cell[CellField.HazardsAt]], byTakeable);
            }

            // The difference cancels for a small hazard, where the series does not.
            T escape = kept[DepletionRow.Escape * classes], depletion = kept[DepletionRow.Depletion * classes];
            T hazard = kept[DepletionRow.Hazard * classes];
            T series = T.MulAdd(T.MulAdd(hazard, -0.125, 1.0 / 3), hazard, -0.5);
            T bend = T.Select(hazard < (T.IsSingle ? 0.03 : 1e-4), series, (escape - depletion) / hazard);
            T escaping = byAnimals[k] * escape;
            byAnimals[k] = T.MulAdd(byTakeable, depletion, escaping);
            byTotal[k] = kept[DepletionRow.Animals * classes] * ((byTakeable * bend) - escaping);
        }
    }

    /// <summary>The way back through a cell's scale and conditional deviation.</summary>
    [MethodImpl(Inline.Never)]
    private static void ReverseScale(in FieldState<T> state, int* cell, ScratchSpan<T> gradient)
    {
        ScratchSpan<T> own = state.ValuesOf(cell), hazards = state.HazardsOf(cell);
        T scale = own[CellValue.Scale], variance = own[CellValue.Variance], information = own[CellValue.Information];
        T excess = T.MulAdd(variance, 0.5, own[CellValue.Deviation]), pull = excess / variance;
        T byDeviation = T.MulAdd(scale, state.Dot(state.Spare(1), hazards), own[CellValue.LogScaleGradient]) - pull;
        T byScore = byDeviation * own[CellValue.ConditionalSd], byLogSd = T.MulAdd(byScore, own[CellValue.Input], 1);
        T damping = 1 / (1 + information);
        T byEquation = (byDeviation - (0.5 * byLogSd * information * damping)) * damping;
        T byLogBase = byEquation - byDeviation;
        gradient[cell[CellField.Coordinate]] = byScore;
        T caught = FieldCatch<T>.Weight(state, cell) * own[CellValue.EquivalentCatch];
        T byLogCatch = byEquation * variance * caught;
        ScratchSpan<T> bySums = own + CellValue.SumGradients, slopes = own + CellValue.CatchSlopes;
        bySums[0] = T.MulAdd(slopes[0], byLogCatch, bySums[0] * byLogBase);
        bySums[1] = T.MulAdd(slopes[1], byLogCatch, bySums[1] * byLogBase);
        bySums[2] = T.MulAdd(slopes[2], byLogCatch, bySums[2] * byLogBase);

        // The scale's own derivative and the mode's nearly cancel, so their sum is written out.
        own[CellValue.LogRateGradient] = pull + byEquation;
        own[CellValue.VarianceGradient] = ((byLogBase + (0.5 * (byLogSd - 1 + (pull * excess)))) / variance)
            - (0.5 * pull) + (byEquation * (caught - 0.5));
    }

    /// <summary>Adds to the derivatives in the cells' hazards, and in the animals that were exposed to them.</summary>
    [MethodImpl(Inline.Never)]
    private static void ReverseExposure(in FieldState<T> state, int* step)
    {
        int classes = state.Classes, cells = step[StepField.Cells];
        int* first = state.Cell(step, 0);
        ScratchSpan<T> scratch = state.Work.Scratch, byAnimals = state.AnimalGradients, byTotals = state.Spare(1);
        ScratchSpan<T> rows = state.RowOf(step, 0);
        for (int k = Group<T>.Rank; k < classes; k += Group<T>.Size)
        {
            T animals = rows[(DepletionRow.Animals * classes) + k];
            T takeable = rows[(DepletionRow.Takeable * classes) + k];
            T byTotal = byTotals[k], byClass = byAnimals[k];
            int* cell = first;
            for (int left = cells; left > 0; left--, cell += CellField.Count)
            {
                ScratchSpan<T> own = scratch + cell[CellField.ValuesAt];
                ScratchSpan<T> hazard = scratch + (cell[CellField.HazardsAt] + k), byHazard = hazard + classes;
                T bend = hazard[0] * own[CellValue.SumGradients + 2];
                T byProduct = own[CellValue.SumGradients + 1] + bend;
                T byOthers = T.MulAdd(byTotal, own[CellValue.Scale], animals * (byProduct + bend));
                byHazard[0] += T.MulAdd(own[CellValue.Count + k], takeable, byOthers);
                byClass += T.MulAdd(hazard[0], byProduct, own[CellValue.SumGradients]);
            }

            byAnimals[k] = byClass;
        }
    }

    /// <summary>The way back from a mark occasion's hazards, which are a mixture of the gears'.</summary>
    [MethodImpl(Inline.Never)]
    private static void ReverseMixture(in FieldState<T> state, int* cell)
    {
        double* trapDays = state.Work.Constants + cell[CellField.ConstantsAt] + 2;
        for (int gear = 0; gear < state.Layout.Gears; gear++)
        {
            T share = trapDays[gear] / state.ValuesOf(cell)[CellValue.Effort];
            state.AddScaled(state.Gear(gear) + state.Classes, state.HazardsOf(cell) + state.Classes, share);
        }
    }

    /// <summary>The way back from a cell's effort and variance, with the derivatives of its allocation.</summary>
    [MethodImpl(Inline.Never)]
    private static void ReverseEffort(
        in FieldState<T> state, int* cell, T byLogEffort, T byVariance, ref TrackGradients<T> sums)
    {
        T effort = state.ValuesOf(cell)[CellValue.Effort], clumping = state.Values[FieldIndex.Clumping];
        T byClumping = byVariance / (effort + clumping), byEffort = (byLogEffort - (byClumping * clumping)) / effort;
        sums.DeviationSd += 2 * byVariance * state.Values[FieldIndex.DeviationSd];
        T perEffort = 1 / clumping, weight = FieldCatch<T>.Weight(state, cell) * perEffort;
        if (cell[CellField.IsSplit] != 0)
        {
            T byTotal = weight * RisingGradient(effort * perEffort, cell[CellField.Caught]);
            byEffort -= byTotal;
            byClumping += byTotal * effort * perEffort;
        }

        int* catches = state.Work.Integers + cell[CellField.SetCatchesAt];
        for (int left = cell[CellField.SetCatches]; left > 0; left--, catches += 3)
        {
            ScratchSpan<T> group = state.GroupWeight(catches[0]);
            T alpha = group[0] * perEffort, bySet = weight * catches[2] * RisingGradient(alpha, catches[1]);
            byClumping -= bySet * alpha;
            if (state.Layout.Effects > 0)
            {
                group[1] += bySet;
            }
        }

        sums.Clumping += byClumping;
        int* sets = state.Work.Integers + cell[CellField.SetsAt];
        for (int left = cell[CellField.Groups]; state.Layout.Effects > 0 && left > 0; left--, sets += 2)
        {
            ScratchSpan<T> group = state.GroupWeight(sets[0]);
            group[1] = T.MulAdd(byEffort, sets[1], group[1]);
        }
    }

    /// <summary>Summing reciprocals is quicker than the logarithms of the series, up to a few dozen of them.</summary>
    [MethodImpl(Inline.Never)]
    private static T RisingGradient(T x, int count)
    {
        if (count <= 4 * GammaFunction.SeriesStart)
        {
            return GammaFunction.LogRisingGradient(x, count);
        }

        GammaFunction.LogRising(x, count, out T derivative);
        return derivative;
    }
}
