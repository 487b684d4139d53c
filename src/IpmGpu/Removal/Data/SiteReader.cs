using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>Reads a scenario's tables, in their plain form.</summary>
internal static class SiteReader
{
    public static SiteReading Read(Scenario scenario) => Read(scenario, withCatch: true);

    /// <summary>The trap schedule and the marks' design, without any catch.</summary>
    public static SiteReading ReadDesign(Scenario scenario) => Read(scenario, withCatch: false);

    private static SiteReading Read(Scenario scenario, bool withCatch)
    {
        var (model, data, files) = (scenario.Model, scenario.Data, new List<string>());
        var traps = Rows(data.Traps.Files).OrderBy(r => r["set_id"].Length).ThenBy(r => r["set_id"], StringComparer.Ordinal).ToList();
        int firstYear = traps.Min(r => (int)Number(r["year"]));
        var sets = traps.Select(r => new TrapSet((int)Number(r["year"]) - firstYear, (int)Number(r["period"]) - 1, Gear(r), Number(r.GetValueOrDefault("soak_days", "1")))).ToList();
        var index = traps.Index().ToDictionary(pair => pair.Item["set_id"], pair => pair.Index);
        var catches = Rows(withCatch ? data.Catch.Files : [])
            .GroupBy(r => (Set: index[r["set_id"]], Class: Class(r)), r => (int)Number(r.GetValueOrDefault("count", "1")))
            .OrderBy(g => g.Key).Select(g => new SetCatch(g.Key.Set, g.Key.Class, g.Sum())).Where(c => c.Count > 0).ToList();
        var effort = Rows(data.MarksEffort.Files);
        var marks = Rows(data.Marks.Files).GroupBy(r => r["occasion"]).Select(g => new MarkOccasion(
            Number(g.First()["day"]),
            [.. model.Gears.Select((_, i) => effort.Where(r => r["occasion"] == g.Key && Gear(r) == i).Sum(r => Number(r["trap_days"])))],
            ByClass(g, "marked"),
            ByClass(withCatch ? g : [], "recaptured"))).OrderBy(o => o.Day).ToList();
        var site = new SiteData { FirstYear = firstYear, Years = sets.Max(s => s.Year) + 1, Sets = sets, Catches = catches, Marks = marks };
        return new SiteReading(site, [], [], files) { SetIds = [.. traps.Select(r => r["set_id"])] };

        int Gear(Dictionary<string, string> row) => model.Gears.Index().First(g => g.Item.Prefix == Spelling.Fold(row["gear"])).Index;
        int Class(Dictionary<string, string> row) => (int)((Number(row["size"]) - model.Sizes.Min) / model.Sizes.Width);
        int[] ByClass(IEnumerable<Dictionary<string, string>> rows, string column) =>
            [.. Enumerable.Range(0, model.Sizes.Classes).Select(c => rows.Where(r => Class(r) == c).Sum(r => (int)Number(r[column])))];
        List<Dictionary<string, string>> Rows(IReadOnlyList<string> paths) => [.. paths.SelectMany(path =>
        {
            files.Add(scenario.ResolveDataPath(path));
            var table = Table.Read(new TableSource(files[^1]), name => char.IsLetter(name[0]));
            return Enumerable.Range(0, table.Rows).Select(row => table.Headers.Index().ToDictionary(h => h.Item, h => table[row, h.Index].Text));
        })];
    }

    private static double Number(string text) => double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
