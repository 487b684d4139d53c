using IpmGpu.Removal.Data;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.History;

/// <summary>A site's data, sorted once into the order in which each draw passes through them.</summary>
internal sealed class SitePlan
{
    public SitePlan(ModelSettings model, SiteData data)
    {
        (Model, Data, Parameters) = (model, data, new ParameterSet(model, data));
        int When(int year, int period) => (year * model.Season.Periods) + period;
        int WhenSet(int set) => When(data.Sets[set].Year, data.Sets[set].Period);
        ILookup<int, int> sets = Enumerable.Range(0, data.Sets.Count).ToLookup(WhenSet);
        ILookup<int, SetCatch> catches = data.Catches.ToLookup(entry => WhenSet(entry.Set));
        ILookup<int, KnownRemoval> known = data.KnownRemovals.ToLookup(entry => When(entry.Year, entry.Period));
        int[] periods = [.. Enumerable.Range(0, model.Season.Periods)];
        Visits = new Visit[data.HasCatch ? data.Years : 0][];
        Steps = new IReadOnlyList<Step>[Visits.Length];
        for (int year = 0; year < Visits.Length; year++)
        {
            Visit[] visits = Visits[year] =
            [
                .. periods.Select(period => When(year, period))
                    .Select(at => new Visit(data, model.Gears.Count, [.. sets[at]], catches[at], known[at])),
            ];
            Steps[year] = Schedule.Year(
                model,
                periods.Where(period => visits[period].Sets.Length > 0).ToHashSet(),
                periods.Where(period => visits[period].KnownRemovals.Count > 0).ToHashSet());
        }

        MarkSteps = Schedule.Marks(model, data.Marks);
    }

    public ModelSettings Model { get; }

    public SiteData Data { get; }

    public ParameterSet Parameters { get; }

    /// <summary>By year and period. A site without traps has no years.</summary>
    public Visit[][] Visits { get; }

    /// <summary>By year.</summary>
    public IReadOnlyList<Step>[] Steps { get; }

    public IReadOnlyList<Step> MarkSteps { get; }

    public int Years => Visits.Length;

    public int Classes => Model.Sizes.Classes;
}
