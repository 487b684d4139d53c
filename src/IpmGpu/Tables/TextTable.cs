namespace IpmGpu.Tables;

internal static class TextTable
{
    /// <summary>Lines for a terminal, with each column aligned to the right.</summary>
    public static IEnumerable<string> Align(string[][] rows)
    {
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        return rows.Select(row => string.Join("  ", row.Select((cell, column) => cell.PadLeft(widths[column]))));
    }
}
