using System.Buffers;
using System.Globalization;

namespace IpmGpu.Tables;

/// <summary>Writes CSV whose numbers read back exactly and whose text stays text in a spreadsheet.</summary>
internal sealed class CsvWriter(TextWriter output)
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\t\"\r\n");

    /// <summary>
    /// Writes one row. A null is an empty cell; NaN and infinities are spelled as R and pandas read them.
    /// </summary>
    public void WriteRow(params IEnumerable<object?> cells)
    {
        output.Write(string.Join(',', cells.Select(Format)));
        output.Write('\n');
    }

    private static string Format(object? cell) => cell switch
    {
        null => "",
        double.PositiveInfinity or float.PositiveInfinity => "Inf",
        double.NegativeInfinity or float.NegativeInfinity => "-Inf",
        IFormattable number => number.ToString(null, CultureInfo.InvariantCulture),
        _ => Escape(cell.ToString() ?? ""),
    };

    private static string Escape(string text)
    {
        // A spreadsheet runs a cell that starts like a formula, even in quotes. The apostrophe marks it as text.
        if (text.TrimStart() is ['=' or '+' or '-' or '@', ..])
        {
            text = "'" + text;
        }

        return text.AsSpan().ContainsAny(NeedQuotes) || text != text.Trim()
            ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\""
            : text;
    }
}
