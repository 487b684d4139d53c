using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>One period's or occasion's catch: in each class, binomial on round(animals) with 1 - exp(-H).</summary>
internal static unsafe class Observation<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Adds the likelihood, then takes out the catch and puts in the newly marked.</summary>
    [MethodImpl(Inline.Never)]
    public static void Run(in Site<T> site, int step, int observation, double weight, ref Tally<T> tally)
    {
        SumHazards(site, observation);
        if (site.Pass != Pass.Smooth)
        {
            site.StepHistory(step, StepRow.Observed).CopyFrom(site.Animals, site.Pass == Pass.Exact ? 0 : site.Classes);
            CountRounded(site, site.Cells(observation), ref tally);
            return;
        }

        // This replaces each class's total hazard with the slope in it.
        CountSmoothly(site, site.Cells(observation), site.StepHistory(step, StepRow.ObservationSlope), ref tally);
        double* efforts = Efforts(site, observation);
        for (int gear = 0; gear < site.Layout.Gears; gear++)
        {
            AddScaled(site.Gear(gear, GearRow.HazardSlope), site.Spare, efforts[gear] * weight, site.Classes);
        }
    }

    /// <summary>Fills the spare row with each class's total hazard H.</summary>
    [MethodImpl(Inline.Always)]
    public static void SumHazards(in Site<T> site, int observation)
    {
        double* efforts = Efforts(site, observation);
        site.Spare.Fill(0, site.Classes);
        for (int gear = 0; gear < site.Layout.Gears; gear++)
        {
            AddScaled(site.Spare, site.Gear(gear, GearRow.Hazard), efforts[gear], site.Classes);
        }
    }

    /// <summary>Adds one cell's exact likelihood, but for what the whole pass adds at its start.</summary>
    [MethodImpl(Inline.Always)]
    public static void CountCell(in Site<T> site, int* cell, int sizeClass, T animals, T hazard, ref Tally<T> tally)
    {
        T present = T.Round(animals), missed = T.Max(present - cell[CellField.Caught], 0);
        tally.LeastSurplus = T.Min(present - cell[CellField.Needed], tally.LeastSurplus);
        tally.Catches -= missed * hazard;
        if (cell[CellField.Caught] > 0)
        {
            AddCaught(site, cell, sizeClass, missed, ref tally, out _);
        }
    }

    [MethodImpl(Inline.Always)]
    private static double* Efforts(in Site<T> site, int observation) =>
        site.Work.Constants + site.Layout.Constants.Efforts + (observation * site.Layout.Gears);

    [MethodImpl(Inline.Always)]
    private static void AddScaled(Slots<T> target, Slots<T> source, double effort, int classes)
    {
        T scale = effort;
        for (int k = effort > 0 ? classes - 1 : -1; k >= 0; k--)
        {
            target[k] = T.MulAdd(source[k], scale, target[k]);
        }
    }

    [MethodImpl(Inline.Never)]
    private static void CountRounded(in Site<T> site, int* cell, ref Tally<T> tally)
    {
        Slots<T> animals = site.Animals, hazards = site.Spare;
        for (int k = 0; k < site.Classes; k++, cell += CellField.Count)
        {
            CountCell(site, cell, k, animals[k], hazards[k], ref tally);
            animals[k] += cell[CellField.Change];
        }
    }

    [MethodImpl(Inline.Never)]
    private static void CountSmoothly(in Site<T> site, int* cell, Slots<T> slopes, ref Tally<T> tally)
    {
        Slots<T> animals = site.Animals, hazards = site.Spare;
        T escapes = 0;
        for (int k = 0; k < site.Classes; k++, cell += CellField.Count)
        {
            if ((cell[CellField.Needed] | cell[CellField.Change]) != 0)
            {
                slopes[k] = CountTaken(site, cell, k, ref tally);
                continue;
            }

            T missed = Smoothing.Round(animals[k], out T slope), hazard = hazards[k];
            escapes = T.MulAdd(missed, hazard, escapes);
            slopes[k] = -slope * hazard;
            hazards[k] = -missed;
        }

        tally.Catches -= escapes;
    }

    /// <summary>The smooth likelihood of a class that loses or gains animals. Returns the slope in them.</summary>
    [MethodImpl(Inline.Never)]
    private static T CountTaken(in Site<T> site, int* cell, int sizeClass, ref Tally<T> tally)
    {
        Slots<T> animals = site.Animals + sizeClass, hazard = site.Spare + sizeClass;
        T missed = Smoothing.Round(animals[0] - cell[CellField.Caught], out T missedSlope);
        T byMissed = -hazard[0], byHazard = -missed, wallSlope = 0;
        tally.Catches -= missed * hazard[0];
        if (cell[CellField.Needed] > 0)
        {
            double least = cell[CellField.Needed] - 0.5;
            tally.Catches += Smoothing.Wall(animals[0], least, tally.WallWidth, site.Request.Softness, out wallSlope);
        }

        if (cell[CellField.Caught] > 0)
        {
            byHazard += AddCaught(site, cell, sizeClass, missed, ref tally, out T waysSlope);
            byMissed += waysSlope;
        }

        hazard[0] = byHazard;
        animals[0] += cell[CellField.Change];
        return T.MulAdd(byMissed, missedSlope, wallSlope * site.Request.WallForce);
    }

    /// <summary>Adds the factors of the animals caught, and returns their slope in the total hazard.</summary>
    [MethodImpl(Inline.Never)]
    private static T AddCaught(in Site<T> site, int* cell, int sizeClass, T missed, ref Tally<T> tally, out T byMissed)
    {
        int caught = cell[CellField.Caught];
        T hazard = T.Max(site.Spare[sizeClass], Tiny<T>() * 1e6), probability = -ExpM1(-hazard);
        tally.Catches += site.ValueLogRising(missed + 1, caught, out byMissed) + (caught * site.ValueLog(probability));
        T allocationSlope = Allocation<T>.AddCell(site, cell, sizeClass, hazard, ref tally);
        return (caught * (1 - probability) / probability) + (allocationSlope / hazard);
    }
}
