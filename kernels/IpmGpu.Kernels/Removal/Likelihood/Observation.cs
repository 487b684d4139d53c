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
    public static void Run(in Site<T> site, int step, int observation, ref Tally<T> tally)
    {
        int classes = site.Classes, gears = site.Layout.Gears;
        double* efforts = site.Work.Constants + site.Layout.Constants.Efforts + (observation * gears);
        int* cells = site.Work.Integers + site.Layout.Integers.Cells + (observation * classes * CellField.Count);

        // The row holds each class's total hazard H, and then the slope in it.
        Slots<T> row = site.Spare;
        row.Fill(0, classes);
        for (int gear = 0; gear < gears; gear++)
        {
            AddScaled(row, site.Gear(gear, GearRow.Hazard), efforts[gear], classes);
        }

        if (site.Pass != Pass.Smooth)
        {
            CountRounded(site, cells, ref tally);
            return;
        }

        CountSmoothly(site, cells, site.StepHistory(step, StepRow.ObservationSlope), ref tally);
        for (int gear = 0; gear < gears; gear++)
        {
            AddScaled(site.Gear(gear, GearRow.HazardSlope), row, efforts[gear], classes);
        }
    }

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
            T present = T.Round(animals[k]), missed = T.Max(present - cell[CellField.Caught], 0);
            tally.LeastSurplus = T.Min(present - cell[CellField.Needed], tally.LeastSurplus);
            tally.Catches -= missed * hazards[k];
            if (cell[CellField.Caught] > 0)
            {
                AddCaught(site, cell, k, missed, ref tally, out _);
            }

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

    /// <summary>The smooth likelihood of a class that loses or gains animals. Returns the slope in its abundance.</summary>
    [MethodImpl(Inline.Never)]
    private static T CountTaken(in Site<T> site, int* cell, int sizeClass, ref Tally<T> tally)
    {
        Slots<T> animals = site.Animals + sizeClass, hazard = site.Spare + sizeClass;
        T missed = Smoothing.Round(animals[0] - cell[CellField.Caught], out T missedSlope);
        T byMissed = -hazard[0], byHazard = -missed, wallSlope = 0;
        tally.Catches -= missed * hazard[0];
        if (cell[CellField.Needed] > 0)
        {
            tally.Catches += Smoothing.Wall(animals[0], cell[CellField.Needed], tally.WallWidth, site.Request.Softness, out wallSlope);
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
