using IpmGpu.Removal.Data;

namespace IpmGpu.Removal.History;

/// <summary>The fieldwork of one period of one year.</summary>
internal sealed class Visit
{
    private readonly int[][] setsByGear;
    private readonly double[][] runningSoaks;

    public Visit(SiteData data, int gears, int[] sets, IEnumerable<SetCatch> catches, IEnumerable<KnownRemoval> known)
    {
        Sets = sets;
        setsByGear =
            [.. Enumerable.Range(0, gears).Select(gear => Array.FindAll(sets, s => data.Sets[s].Gear == gear))];
        runningSoaks = Array.ConvertAll(setsByGear, own =>
        {
            double sum = 0;
            return Array.ConvertAll(own, set => sum += data.Sets[set].SoakDays);
        });
        TrapDays = Array.ConvertAll(runningSoaks, soaks => soaks.LastOrDefault());
        Catches = catches.ToLookup(entry => entry.SizeClass);
        KnownRemovals = known.GroupBy(entry => entry.SizeClass).ToDictionary(g => g.Key, g => g.Sum(r => r.Count));
    }

    public int[] Sets { get; }

    /// <summary>By gear.</summary>
    public double[] TrapDays { get; }

    /// <summary>By size class.</summary>
    public ILookup<int, SetCatch> Catches { get; }

    /// <summary>By size class.</summary>
    public Dictionary<int, int> KnownRemovals { get; }

    /// <summary>The set that holds a given trap-day, with a gear's sets laid end to end.</summary>
    public int SetAt(int gear, double trapDays)
    {
        int found = Array.BinarySearch(runningSoaks[gear], trapDays);
        return setsByGear[gear][Math.Min(found < 0 ? ~found : found, setsByGear[gear].Length - 1)];
    }
}
