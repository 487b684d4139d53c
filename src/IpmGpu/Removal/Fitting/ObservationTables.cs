using IpmGpu.Inference;
using IpmGpu.Kernels.Removal.Likelihood;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Settings;
using static MathNet.Numerics.SpecialFunctions;

namespace IpmGpu.Removal.Fitting;

/// <summary>
/// Reduces each period's sets and catches to what the likelihood needs, so that its cost does not grow with the number
/// of sets. Each method that adds an observation returns its number.
/// </summary>
internal sealed class ObservationTables(ModelSettings model)
{
    private readonly int classes = model.Sizes.Classes;
    private readonly List<double> efforts = [];
    private readonly List<int> cells = [];
    private readonly List<int> repeats = [];
    private readonly List<double> soaks = [];
    private readonly SortedDictionary<int, int> cellsByTotal = [];
    private readonly int[] setsWithCatch = new int[model.Gears.Count * model.Sizes.Classes];
    private double removalConstant;
    private double allocationConstant;
    private double marksConstant;
    private int count;

    public int AddPeriod(
        IEnumerable<TrapSet> sets,
        IEnumerable<(TrapSet Set, SetCatch Catch)> catches,
        IEnumerable<KnownRemoval> removals,
        bool subtractsCatch)
    {
        double[] effort = new double[model.Gears.Count];
        foreach (TrapSet set in sets)
        {
            effort[set.Gear] += set.SoakDays;
        }

        efforts.AddRange(effort);
        var byClass = catches.ToLookup(entry => entry.Catch.SizeClass);
        var knownByClass = removals.ToLookup(removal => removal.SizeClass, removal => removal.Count);
        for (int k = 0; k < classes; k++)
        {
            int caught = byClass[k].Sum(entry => entry.Catch.Count), known = knownByClass[k].Sum();
            cells.AddRange([caught, caught + known, -known - (subtractsCatch ? caught : 0), byClass[k].Count(), soaks.Count]);
            if (caught > 0)
            {
                cellsByTotal[caught] = cellsByTotal.GetValueOrDefault(caught) + 1;
                removalConstant -= FactorialLn(caught);
                allocationConstant += FactorialLn(caught);
                AddSets(k, byClass[k]);
            }
        }

        return count++;
    }

    public int AddOccasion(MarkOccasion occasion)
    {
        efforts.AddRange(occasion.TrapDays);
        for (int k = 0; k < classes; k++)
        {
            cells.AddRange([occasion.Recaptured[k], occasion.Recaptured[k], occasion.Marked[k], 0, soaks.Count]);
            marksConstant -= FactorialLn(occasion.Recaptured[k]);
        }

        return count++;
    }

    public void Encode(KernelMemory memory, ref SiteLayout layout)
    {
        layout.DistinctTotals = cellsByTotal.Count;

        // A cell's repeats end where the next cell's begin.
        layout.Integers.Cells = memory.Add([.. cells, 0, 0, 0, 0, soaks.Count]);
        layout.Integers.Repeats = memory.Add(repeats);
        layout.Integers.Totals = memory.Add(cellsByTotal.SelectMany(entry => new[] { entry.Key, entry.Value }));
        layout.Integers.SetsWithCatch = memory.Add(setsWithCatch);
        layout.Constants.Efforts = memory.Add(efforts);
        layout.Constants.Soaks = memory.Add(soaks);
        layout.Constants.TermConstants = memory.Add([removalConstant, allocationConstant, marksConstant]);
    }

    private void AddSets(int sizeClass, IEnumerable<(TrapSet Set, SetCatch Catch)> catches)
    {
        foreach (((int gear, double soak, int caught), int alike) in
            catches.CountBy(entry => (entry.Set.Gear, entry.Set.SoakDays, entry.Catch.Count)))
        {
            setsWithCatch[(gear * classes) + sizeClass] += alike;
            allocationConstant += alike * (Math.Log(soak) - FactorialLn(caught));
            if (caught > 1)
            {
                repeats.AddRange([gear, caught, alike]);
                soaks.Add(soak);
            }
        }
    }
}
