using System.Globalization;
using System.Text.RegularExpressions;

namespace IpmGpu.Tables;

/// <summary>Reads numbers with a decimal point or comma. The rest of the table settles one such as 1,234.</summary>
internal sealed partial class NumberReader(Table table)
{
    private (bool Point, bool Comma)? marksInUse;

    public static bool IsNumber(string text) => Parse(text, '.') is not null || Parse(text, ',') is not null;

    /// <summary>Reads a finite number, or says why the cell is not one.</summary>
    public bool TryRead(Cell cell, out double value, out string problem)
    {
        problem = "is not a number";
        if (cell.IsNumber)
        {
            value = cell.Number;
            return double.IsFinite(value);
        }

        string text = cell.Text;
        double? number = Parse(text, '.');
        if ((number is null || MayBeGrouped(text)) && Parse(text, ',') is { } withComma && withComma != number)
        {
            char? mark = number is null ? ',' : DecimalMark(text);
            number = mark is null ? null : mark == ',' ? withComma : number;
            problem = "could have a decimal mark or a thousands separator; "
                + "remove the separator, or set decimal = \".\" or \",\" under [data]";
        }

        value = number ?? double.NaN;
        return number is not null;
    }

    private static bool MayBeGrouped(string text) => text is [.., '.' or ',', _, _, _];

    private static double? Parse(string text, char mark)
    {
        if (mark == '.' && Plain(text) is { } plain)
        {
            return plain;
        }

        text = text.Replace('\u2212', '-');
        if (Grouped().Match(text) is { Success: true } match && match.Groups["by"].Value[0] != mark)
        {
            text = text.Replace(match.Groups["by"].Value, "", StringComparison.Ordinal);
        }

        return mark == '.' ? Plain(text) : text.Contains('.') ? null : Plain(text.Replace(',', '.'));
    }

    private static double? Plain(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsFinite(value) ? value : null;

    [GeneratedRegex(@"^[-+]?[1-9][0-9]{0,2}(?<by>[.,' \u00A0\u202F\u2019])[0-9]{3}(\k<by>[0-9]{3})*([.,][0-9]+)?$")]
    private static partial Regex Grouped();

    private char? DecimalMark(string text)
    {
        if (table.Source.DecimalMark is { } stated)
        {
            return stated;
        }

        // A file parted by commas has no bare decimal commas, so it need not be searched.
        bool hasPoint = text.Contains('.');
        if (hasPoint && table.Separator == ',')
        {
            return '.';
        }

        return (marksInUse ??= (Uses('.', ','), Uses(',', '.'))) switch
        {
            (Point: true, Comma: false) => '.',
            (Point: false, Comma: true) => ',',
            (Point: false, Comma: false) when table.Separator == ';' => hasPoint ? null : ',',
            (Point: false, Comma: false) when hasPoint => '.',
            _ => null,
        };
    }

    private bool Uses(char mark, char other) => table.Cells.Any(cell =>
        !cell.IsNumber && cell.Text.Contains(mark) && Parse(cell.Text, mark) is not null
        && Parse(cell.Text, other) is null && cell.Text.AsSpan().Count(mark) == 1);
}
