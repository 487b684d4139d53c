namespace IpmGpu.Tables;

/// <summary>A column of dates, whose day-month order is decided from all of its cells.</summary>
internal sealed class DateColumn
{
    private readonly Table table;
    private readonly int column;
    private readonly Findings findings;
    private readonly Dictionary<string, (DateTime? MonthFirst, DateTime? DayFirst)> readings = [];
    private readonly DateOrder? order;
    private readonly string doubt;
    private bool doubtReported;

    public DateColumn(Table table, int column, Findings findings)
    {
        (this.table, this.column, this.findings) = (table, column, findings);
        int? monthFirstRow = null, dayFirstRow = null;
        for (int row = 0; row < table.Rows; row++)
        {
            string text = table[row, column].Text;
            if (!readings.TryGetValue(text, out var reading))
            {
                readings[text] =
                    reading = (DateSpelling.Parse(text, DateOrder.Mdy), DateSpelling.Parse(text, DateOrder.Dmy));
            }

            monthFirstRow ??= reading is (not null, null) ? row : null;
            dayFirstRow ??= reading is (null, not null) ? row : null;
        }

        // The setting yields to a column that settles itself, since a table's files may differ.
        order = (monthFirstRow, dayFirstRow) switch
        {
            _ when table.Source.DateOrder == DateOrder.Ymd => DateOrder.Ymd,
            (not null, null) => DateOrder.Mdy,
            (null, not null) => DateOrder.Dmy,
            _ => table.Source.DateOrder,
        };
        doubt = monthFirstRow is { } monthFirst && dayFirstRow is { } dayFirst
            ? $"the column has the month first in row {table.RowNumber(monthFirst)} and the day first in row "
                + $"{table.RowNumber(dayFirst)}. Correct the one that is wrong."
            : "no date in the column settles it. Set date_order = \"mdy\" or \"dmy\" under [data].";
    }

    /// <summary>The date in a row, or null once the reason has been reported.</summary>
    public DateTime? Read(int row)
    {
        string text = table[row, column].Text;
        var (monthFirst, dayFirst) = readings[text];
        if (order is null && monthFirst != dayFirst)
        {
            if (!doubtReported)
            {
                doubtReported = true;
                findings.Error(
                    $"{table.Where(row)}: {Describe(text)} could have the day or the month first, and {doubt}");
            }

            return null;
        }

        var date = order switch
        {
            DateOrder.Dmy => dayFirst,
            DateOrder.Ymd => DateSpelling.Parse(text, DateOrder.Ymd),
            _ => monthFirst,
        };
        if (date is null)
        {
            findings.Error(table, row, "date", $"{Describe(text)} is not a date such as 2021-04-14.");
        }

        return date;
    }

    private string Describe(string text) => $"{Spelling.OneLine(table.Headers[column])} {Spelling.Quote(text)}";
}
