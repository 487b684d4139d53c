using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>Each gear's hazard per trap-day by class, and the way back from slopes in it to the parameters.</summary>
internal static unsafe class Gears<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Also adds the allocation's factor of one hazard for each set and class with a catch.</summary>
    [MethodImpl(Inline.Never)]
    public static void Prepare(in Site<T> site, ref Tally<T> tally)
    {
        for (int gear = 0; gear < site.Layout.Gears; gear++)
        {
            int first = site.Layout.At.Gears + (gear * Hazards.GearParameters), classes = site.Classes;
            bool isBell = site.Work.Integers[site.Layout.Integers.IsBell + gear] != 0;
            int* setsWithCatch = site.Work.Integers + site.Layout.Integers.SetsWithCatch + (gear * classes);
            Slots<T> rows = site.Gear(gear, 0), parameters = site.Values + first;
            T logHighest = site.Layout.Parameters.Logs(site.Work)[first];
            for (int k = 0; k < classes; k++)
            {
                T logHazard = logHighest + Hazards.LogSelectivity(
                    isBell, parameters, site.Layout.Grid.Midpoint(k), out T byFirst, out T bySecond);
                rows[(GearRow.Hazard * classes) + k] = Elementary.Exp(logHazard);
                rows[(GearRow.HazardSlope * classes) + k] = 0;
                rows[(GearRow.LogHazardSlope * classes) + k] = setsWithCatch[k];
                rows[(GearRow.ByFirstShape * classes) + k] = byFirst;
                rows[(GearRow.BySecondShape * classes) + k] = bySecond;
                if (setsWithCatch[k] > 0)
                {
                    tally.Allocation += setsWithCatch[k] * logHazard;
                }
            }
        }
    }

    [MethodImpl(Inline.Never)]
    public static void AddSlopes(in Site<T> site)
    {
        for (int gear = 0; gear < site.Layout.Gears; gear++)
        {
            int first = site.Layout.At.Gears + (gear * Hazards.GearParameters), classes = site.Classes;
            Slots<T> rows = site.Gear(gear, 0), slopes = site.Slopes + first;
            Slots<T> logSlopes = site.Layout.Parameters.LogSlopes(site.Work) + first;
            for (int k = 0; k < classes; k++, rows += 1)
            {
                T byAllocation = rows[GearRow.LogHazardSlope * classes] * site.Layout.Weights.Catch;
                T slope = T.MulAdd(rows[GearRow.HazardSlope * classes], rows[GearRow.Hazard * classes], byAllocation);
                logSlopes[0] += slope;
                slopes[1] += slope * rows[GearRow.ByFirstShape * classes];
                slopes[2] += slope * rows[GearRow.BySecondShape * classes];
            }
        }
    }
}
