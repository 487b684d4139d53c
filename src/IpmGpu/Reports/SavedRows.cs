namespace IpmGpu.Reports;

/// <summary>Picks from rows of summaries, and draws them.</summary>
internal static class SavedRows
{
    public static SavedRow[] With(this IEnumerable<SavedRow> rows, string column, string text) =>
        [.. rows.Where(row => row.Text(column) == text)];

    public static SavedRow[] Without(this IEnumerable<SavedRow> rows, string column, string text) =>
        [.. rows.Where(row => row.Text(column) != text)];

    public static double[] Column(this IEnumerable<SavedRow> rows, string column) =>
        [.. rows.Select(row => row[column])];

    /// <summary>A line through the medians or means, in the band of the 95% intervals.</summary>
    public static Plot Curve(this Plot plot, double[] x, SavedRow[] rows, Pen pen, string centre = "median") =>
        plot.Band(x, rows.Column("q2.5"), rows.Column("q97.5"), pen).Line(x, rows.Column(centre), pen);

    /// <summary>Points at the medians, with whiskers for the 95% intervals.</summary>
    public static Plot Estimates(this Plot plot, double[] x, SavedRow[] rows, Pen pen) =>
        plot.Intervals(x, rows.Column("median"), rows.Column("q2.5"), rows.Column("q97.5"), pen);
}
