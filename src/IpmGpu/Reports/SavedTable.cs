using System.Globalization;
using IpmGpu.Tables;

namespace IpmGpu.Reports;

/// <summary>A table that a run wrote, read back for its report.</summary>
internal sealed class SavedTable
{
    private readonly Table table;
    private readonly Dictionary<string, int> columns = [];

    private SavedTable(Table table)
    {
        this.table = table;
        for (int column = 0; column < table.Headers.Count; column++)
        {
            columns.TryAdd(table.Headers[column], column);
        }

        Rows = [.. Enumerable.Range(0, table.Rows).Select(row => new SavedRow(this, row))];
    }

    public IReadOnlyList<string> Names => table.Headers;

    public IReadOnlyList<SavedRow> Rows { get; }

    /// <exception cref="InputException">The file is missing or damaged.</exception>
    public static SavedTable Read(string path) => new(Table.Read(new(path), _ => true));

    /// <summary>Null for a file that the run did not write.</summary>
    public static SavedTable? ReadIfPresent(string path) => File.Exists(path) ? Read(path) : null;

    public bool Has(string column) => columns.ContainsKey(column);

    public string Text(int row, string column) => CellAt(row, column).Text switch
    {
        // Without the apostrophe that keeps a spreadsheet from running the text as a formula.
        ['\'', .. var rest] when rest.TrimStart() is ['=' or '+' or '-' or '@', ..] => rest,
        var text => text,
    };

    public double Number(int row, string column) => CellAt(row, column) switch
    {
        { IsNumber: true } cell => cell.Number,
        { Text: "" or "NA" } => double.NaN,
        { Text: "Inf" } => double.PositiveInfinity,
        { Text: "-Inf" } => double.NegativeInfinity,
        var cell => double.TryParse(cell.Text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            ? number
            : throw new InputException($"{table.Where(row)}: {column} {Spelling.Quote(cell.Text)} is not a number."),
    };

    private Cell CellAt(int row, string column) => columns.TryGetValue(column, out int index)
        ? table[row, index]
        : throw new InputException($"{table.Source}: no column named {Spelling.Quote(column)}.");
}

/// <summary>One row of a <see cref="SavedTable"/>.</summary>
internal sealed class SavedRow(SavedTable table, int row)
{
    /// <summary>A number; NaN for an empty cell.</summary>
    public double this[string column] => table.Number(row, column);

    public string Text(string column) => table.Text(row, column);
}
