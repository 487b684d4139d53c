using IpmGpu.Removal.Settings;
using IpmGpu.Removal.Settings.Keys;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Forecasting.Strategies;

/// <summary>
/// Reads strategies from a table. Rows of one name make one strategy; without names, each row is one.
/// </summary>
internal sealed class StrategyTable
{
    private readonly ModelSettings model;
    private readonly ForecastSettings settings;
    private readonly Findings findings = new();
    private readonly StrategyColumns columns;
    private readonly FieldTable cells;

    public StrategyTable(ModelSettings model, ForecastSettings settings, string path)
    {
        (this.model, this.settings) = (model, settings);
        columns = new StrategyColumns(model, path, findings);
        cells = columns.Cells;
    }

    /// <exception cref="InputException">Names the row and cause of each problem.</exception>
    public Strategy[] Read()
    {
        var rows = Enumerable.Range(0, cells.Rows).Select(row => new Row(row, ReadStints(row), ReadRule(row)));
        Strategy[] strategies = cells.Has(StrategyColumns.Name)
            ? [.. rows.GroupBy(row => Spelling.Fold(ReadName(row.Index))).Select(named => Join([.. named]))]
            : [.. rows.Select(row => row.Stints.Length == 0 ? Strategy.NoTrapping : new Strategy(
                StrategyNames.Of(row.Stints, settings) + StrategyNames.Of(row.Rule), row.Stints, row.Rule))];
        findings.ThrowIfErrors();
        return strategies;
    }

    private Strategy Join(Row[] rows)
    {
        Row? ruled = Array.Find(rows, row => row.Rule is not null);
        var stints = new List<Stint>();
        var seen = new HashSet<Stint>();
        foreach (Row row in rows)
        {
            if (row.Rule is not null && row.Rule != ruled!.Rule)
            {
                int earlier = cells.Table.RowNumber(ruled.Index);
                cells.Error(row.Index, "rules", $"the rule differs from that of the same strategy in row {earlier}.");
            }

            bool isRepeat = row.Stints.Length > 0 && seen.IsSupersetOf(row.Stints);
            stints.AddRange(row.Stints);
            seen.UnionWith(row.Stints);
            if (isRepeat)
            {
                cells.Error(row.Index, "repeat", "an earlier row is the same. To add their efforts, write the sum.");
            }
        }

        return new Strategy(Spelling.OneLine(ReadName(rows[0].Index)), stints, ruled?.Rule);
    }

    private string ReadName(int row)
    {
        Cell name = cells[row, StrategyColumns.Name];
        if (name.IsBlank)
        {
            cells.Error(row, "name", "the strategy has no name. Repeat the name on each of its rows.");
        }

        return name.Text;
    }

    private Stint[] ReadStints(int row)
    {
        Stretch periods = ReadStretch(row, StrategyColumns.Periods, settings.UsualPeriods(), model.Season.Periods);
        Stretch years = ReadStretch(row, StrategyColumns.Years, settings.AllYears(), settings.Years);
        IEnumerable<Field> efforts = columns.Gears.Count == 0
            ? [StrategyColumns.Effort]
            : columns.Gears.Where(gear => !cells[row, gear].IsBlank);
        return
        [
            .. from field in efforts
               let effort = cells.Number(row, field, NumberLists.EffortRange, NumberLists.IsEffort) ?? 0
               where effort > 0
               select new Stint(columns.Gears.Count == 0 ? ReadGear(row) : field.Name, effort, periods, years),
        ];
    }

    private string ReadGear(int row)
    {
        string written = cells[row, StrategyColumns.Gear].Text;
        Gear? known = model.Gears.FirstOrDefault(gear => Spelling.Fold(gear.Name) == Spelling.Fold(written));
        if (known is null)
        {
            cells.Error(row, "gear", $"{cells.Describe(row, StrategyColumns.Gear)} is not among the scenario's gears "
                + $"({Spelling.QuoteAll(model.Gears.Select(gear => gear.Name))}).");
        }

        return known?.Name ?? written;
    }

    private Stretch ReadStretch(int row, StretchFields fields, Stretch usual, int most)
    {
        int? one = Whole(fields.One);
        var stretch = new Stretch(one ?? Whole(fields.First) ?? usual.First, one ?? Whole(fields.Last) ?? usual.Last);
        if (stretch.First > stretch.Last)
        {
            cells.Error(
                row, "order", $"{fields.First.Name} {stretch.First} is after {fields.Last.Name} {stretch.Last}.");
        }

        return stretch;

        int? Whole(Field field) => IsEmpty(row, field) ? null : (int?)cells.Number(
            row, field, $"a whole number from 1 to {most}", x => double.IsInteger(x) && x >= 1 && x <= most);
    }

    private Rule? ReadRule(int row)
    {
        int empty = StrategyColumns.RuleParts.Count(field => IsEmpty(row, field));
        if (empty > 0)
        {
            if (empty < Rule.Parts.Count)
            {
                cells.Error(row, "rule", $"a rule needs all of {string.Join(", ", Rule.Parts.Select(p => p.Key))}.");
            }

            return null;
        }

        double?[] parts = [.. Rule.Parts.Zip(
            StrategyColumns.RuleParts, (part, field) => cells.Number(row, field, part.Range, part.Allows))];
        Rule? rule = parts.Contains(null) ? null : Rule.Of([.. parts.Cast<double>()]);
        if (rule is { IsOrdered: false })
        {
            cells.Error(row, "rates", "low_catch_rate is above high_catch_rate.");
        }

        return rule;
    }

    // As R and pandas write no value. A spreadsheet's error codes are not taken for one.
    private bool IsEmpty(int row, Field field) => cells[row, field].Text is "" or "NA" or "NaN";

    private sealed record Row(int Index, Stint[] Stints, Rule? Rule);
}
