using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>
/// One reading of a scenario's files: it opens them, and keeps the findings and the account of their rows.
/// </summary>
internal sealed class Intake(Scenario scenario)
{
    private readonly OrderedDictionary<FieldTable, Dictionary<Fate, int>> ledger = [];
    private long animals;

    public Findings Findings { get; } = new();

    public DataSettings Settings => scenario.Data;

    public SizeGrid Sizes => scenario.Model.Sizes;

    public SeasonCalendar Calendar { get; } = new(scenario.Model.Season, scenario.Data.PeriodStarts);

    public GearBook Gears { get; } = new(scenario.Model.Gears, scenario.Data);

    public IEnumerable<FieldTable> Tables => ledger.Keys;

    public IEnumerable<UsedColumn> Columns => Tables.SelectMany(table => table.UsedColumns.Select(
        used => new UsedColumn(table.Finder.TableName, $"{table.Table.Source}", used.Field.Name, used.Header)));

    public IEnumerable<RowAccount> Accounts => ledger.SelectMany(entry => entry.Value
        .Where(tally => tally.Value > 0)
        .OrderBy(tally => tally.Key.Outcome)
        .ThenBy(tally => tally.Key.Reason, StringComparer.Ordinal)
        .Select(tally => new RowAccount(
            entry.Key.Finder.TableName,
            $"{entry.Key.Table.Source}",
            tally.Key.Outcome,
            tally.Key.Reason,
            tally.Value)));

    /// <summary>The files of one table. One that cannot be read is reported and passed over.</summary>
    public List<FieldTable> Open(TableSettings settings, IReadOnlyList<Field> fields)
    {
        if (settings.Files.Count == 0)
        {
            Findings.Error($"{scenario.Path}: data.{settings.Name} is missing. Name the file under [data].");
        }

        var finder = new ColumnFinder(settings.Name, fields, settings.Columns);
        var tables = new List<FieldTable>();
        foreach (string file in settings.Files)
        {
            var source = TableSource.Parse(scenario.ResolveDataPath(file)) with
            {
                UsualSheet = settings.Name,
                LegacyEncoding = Settings.Encoding is { } name ? TextEncodings.Named(name) : null,
                DecimalMark = Settings.DecimalMark,
                DateOrder = settings.DateOrder,
            };
            if (Findings.Attempt(() => Table.Read(source, finder.Recognises)) is { } table)
            {
                tables.Add(new FieldTable(table, finder, Findings));
                ledger[tables[^1]] =
                    new() { [Fate.LeftOut("blank, a title or a repeated header")] = table.SkippedRows };
            }
        }

        if (tables.Count == settings.Files.Count)
        {
            ReportAbsentHeaders(settings, [.. tables.SelectMany(table => table.Table.Headers)]);
        }

        return tables;
    }

    /// <summary>
    /// Reads every row of a table. Each must be given a fate, so none can go missing from the account.
    /// </summary>
    public void ReadRows(FieldTable table, Func<int, Fate> read)
    {
        var tallies = ledger[table];
        for (int row = 0; row < table.Rows; row++)
        {
            var fate = read(row);
            tallies[fate] = tallies.GetValueOrDefault(fate) + 1;
        }
    }

    /// <summary>Holds the total to its limit, which also keeps every sum of counts within an integer.</summary>
    public void CountAnimals(FieldTable table, int row, int count)
    {
        if ((animals += count) > Limits.Animals)
        {
            throw new InputException($"{table.Table.Where(row)}: more than {Limits.Animals:N0} animals, the limit.");
        }
    }

    private void ReportAbsentHeaders(TableSettings settings, string[] headers)
    {
        foreach (var (field, names) in settings.Columns.Where(pair => pair.Value.Count > 0 && headers.Length > 0))
        {
            if (!names.Any(name => headers.Any(header => ColumnFinder.SameHeader(name, header))))
            {
                Findings.Error(
                    $"{scenario.Path}: data.columns.{settings.Name}.{field} names {Spelling.QuoteAll(names)}, which no "
                    + $"{settings.Name} file has. The nearest header is "
                    + $"{Spelling.Quote(Spelling.Nearest(names[0], headers)!)}.");
            }
        }
    }
}

/// <summary>What became of one row.</summary>
internal readonly record struct Fate(RowOutcome Outcome, string Reason)
{
    public static Fate Faulty { get; } = LeftOut("has an error");

    public static Fate Used(string reason) => new(RowOutcome.Used, reason);

    public static Fate LeftOut(string reason) => new(RowOutcome.LeftOut, reason);
}
