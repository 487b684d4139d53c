using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>
/// The Dirichlet-multinomial of catch over sets. A set with weight α = κ hazard soak / H and a catch of c has the
/// factor α (α + 1) ... (α + c - 1). The leading α's are summed by gear and by cell, so only sets that caught several
/// animals of one class need work of their own.
/// </summary>
internal static unsafe class Allocation<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Adds the factors that depend on κ alone.</summary>
    [MethodImpl(Inline.Never)]
    public static void Begin(in Site<T> site, ref Tally<T> tally)
    {
        // The upper bound keeps products of four factors finite; the multinomial limit is reached long before it.
        T overdispersion = site.Shared[Shared.Overdispersion];
        T concentration = Clamp((1 - overdispersion) / overdispersion, 1e-30, T.IsSingle ? 1e8 : 1e70);
        int* setsWithCatch = site.Work.Integers + site.Layout.Integers.SetsWithCatch;
        int sets = 0;
        for (int i = 0; i < site.Layout.Gears * site.Classes; i++)
        {
            sets += setsWithCatch[i];
        }

        tally.Concentration = concentration;
        tally.Allocation += sets * Log(concentration);
        tally.LogConcentrationSlope = sets;
        int* totals = site.Work.Integers + site.Layout.Integers.Totals;
        for (int i = 0; i < site.Layout.DistinctTotals; i++, totals += 2)
        {
            tally.Allocation -= totals[1] * GammaFunction.LogRising(concentration, totals[0], out T slope);
            tally.LogConcentrationSlope -= totals[1] * slope * concentration;
        }
    }

    /// <summary>Adds one cell's factors, and returns their slope in the log of its total hazard.</summary>
    [MethodImpl(Inline.Never)]
    public static T AddCell(in Site<T> site, int* cell, int sizeClass, T totalHazard, ref Tally<T> tally)
    {
        T sets = cell[CellField.SetsWithCatch], repeatsSlope = 0;
        tally.Allocation -= sets * site.ValueLog(totalHazard);
        for (int i = cell[CellField.FirstRepeat]; i < cell[CellField.Count + CellField.FirstRepeat]; i++)
        {
            int* repeat = site.Work.Integers + site.Layout.Integers.Repeats + (i * RepeatField.Count);
            Slots<T> gear = site.Gear(repeat[RepeatField.Gear], 0) + sizeClass;
            T soak = site.Work.Constants[site.Layout.Constants.Soaks + i], alike = repeat[RepeatField.Sets];
            T weight = tally.Concentration * (gear[GearRow.Hazard * site.Classes] * soak / totalHazard);
            tally.Allocation += alike * site.ValueLogRising(weight + 1, repeat[RepeatField.Caught] - 1, out T slope);
            T logSlope = alike * slope * weight;
            gear[GearRow.LogHazardSlope * site.Classes] += logSlope;
            repeatsSlope += logSlope;
        }

        tally.LogConcentrationSlope += repeatsSlope;
        return -sets - repeatsSlope;
    }

    [MethodImpl(Inline.Never)]
    public static void AddSlopes(in Site<T> site, in Tally<T> tally)
    {
        // d log κ / d log ρ = -1 / (1 - ρ), and 1 / (1 - ρ) = 1 + 1 / κ.
        Slots<T> logSlopes = site.Layout.Parameters.LogSlopes(site.Work) + site.Layout.At.Shared;
        T slope = tally.LogConcentrationSlope * site.Layout.Weights.Catch;
        logSlopes[Shared.Overdispersion] -= slope * (1 + (1 / tally.Concentration));
    }
}
