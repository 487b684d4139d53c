using IpmGpu.Removal.Data;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Templates;

/// <summary>The sizes in a site's catch.</summary>
internal sealed class CatchSizes(SiteData data, SizeGrid grid)
{
    public SizeGrid Grid => grid;

    /// <summary>The animals caught in the best year, with known removals.</summary>
    public int LargestYear => data.Catches.Select(c => (data.Sets[c.Set].Year, c.Count))
        .Concat(data.KnownRemovals.Select(r => (r.Year, r.Count)))
        .GroupBy(part => part.Year, part => part.Count)
        .Select(year => year.Sum())
        .DefaultIfEmpty()
        .Max();

    /// <summary>
    /// The midpoint of the class at a quantile, for one gear or all. The grid's middle without a catch.
    /// </summary>
    public double Quantile(double probability, Predicate<int>? gears = null)
    {
        var catches =
            data.Catches.Where(c => gears?.Invoke(data.Sets[c.Set].Gear) ?? true).OrderBy(c => c.SizeClass).ToList();
        double remaining = probability * catches.Sum(c => c.Count);
        return grid.Midpoint(
            catches.Count == 0 ? grid.Classes / 2 : catches.First(c => (remaining -= c.Count) <= 0).SizeClass);
    }
}
