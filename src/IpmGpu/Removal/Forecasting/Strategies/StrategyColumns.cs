using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Forecasting.Strategies;

/// <summary>
/// The columns of a table of strategies. An unknown one is refused, as it may be a known one mistyped.
/// </summary>
internal sealed class StrategyColumns
{
    public static readonly Field Name = new("strategy", "name strategyname");
    public static readonly Field Gear = new("gear", "geartype traptype");
    public static readonly Field Effort = new("effort", "trapdays");
    public static readonly StretchFields Periods = new(new("period"), new("first_period"), new("last_period"));
    public static readonly StretchFields Years = new(new("year"), new("first_year"), new("last_year"));
    public static readonly Field[] RuleParts = [.. Rule.Parts.Select(part => new Field(part.Key))];

    private static readonly Field[] Fixed = [Name, Gear, Effort, .. Periods.All, .. Years.All, .. RuleParts];
    private static readonly Field Notes = new("notes", "note comment comments remark remarks description");

    private readonly Findings findings;

    public StrategyColumns(ModelSettings model, string path, Findings findings)
    {
        this.findings = findings;
        Field[] gears = [.. model.Gears.Select(gear => new Field(gear.Name))];
        var finder = new ColumnFinder("", [.. Fixed, .. gears, Notes], new Dictionary<string, IReadOnlyList<string>>());
        Cells = new FieldTable(Table.Read(TableSource.Parse(path), finder.Recognises), finder, findings);
        Gears = [.. gears.Where(gear => Cells.Has(gear) && !Fixed.Any(field => field.IsSpelled(gear.Name)))];
        string[] known = [.. Fixed.Concat(gears).Append(Notes).Select(field => field.Name)];
        foreach (string header in Cells.Table.Headers.Where(header => header != "" && !finder.Recognises(header)))
        {
            Error($"{Spelling.Quote(header)} is an unknown column. Did you mean '{Spelling.Nearest(header, known)}'?");
        }

        foreach (Field field in Fixed.Concat(gears).Where(field => finder.Candidates(Cells.Table, field).Length > 1))
        {
            Error($"more than one column holds {Spelling.Quote(field.Name)}.");
        }

        CheckLayout();
        findings.ThrowIfErrors();
    }

    public FieldTable Cells { get; }

    /// <summary>The gears with a column of trap-days to themselves.</summary>
    public IReadOnlyList<Field> Gears { get; }

    private void CheckLayout()
    {
        if (Cells.Has(Gear) != Cells.Has(Effort) || Cells.Has(Gear) == (Gears.Count > 0))
        {
            Error("give the trap-days either in the two columns gear and effort, or in a column named for each gear.");
        }

        foreach ((Field one, Field first, Field last) in (StretchFields[])[Periods, Years])
        {
            if (Cells.Has(one) && (Cells.Has(first) || Cells.Has(last)))
            {
                Error($"give either {one.Name}, or {first.Name} and {last.Name}.");
            }
        }

        if (Cells.Rows == 0)
        {
            Error("there are no strategies under the header.");
        }
    }

    private void Error(string cause) => findings.Error($"{Cells.Table.Source}, row {Cells.Table.HeaderRow}: {cause}");
}

/// <summary>The columns that can give some periods or years: that of a single one, or those of the two ends.</summary>
internal sealed record StretchFields(Field One, Field First, Field Last)
{
    public Field[] All => [One, First, Last];
}
