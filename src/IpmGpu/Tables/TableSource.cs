using System.Text;

namespace IpmGpu.Tables;

/// <summary>Where a table is, and the settings that settle what its file leaves open.</summary>
internal sealed record TableSource(string Path, string? Sheet = null)
{
    /// <summary>The sheet to take, if a workbook has it, when <see cref="Sheet"/> is absent.</summary>
    public string? UsualSheet { get; init; }

    public Encoding? LegacyEncoding { get; init; }

    public char? DecimalMark { get; init; }

    public DateOrder? DateOrder { get; init; }

    /// <summary>Reads <c>file.csv</c>, or <c>book.xlsx#Sheet</c> for one sheet of a workbook.</summary>
    public static TableSource Parse(string location)
    {
        foreach (string extension in (string[])[".xlsx", ".xlsm", ".xls"])
        {
            int at = location.IndexOf(extension + '#', StringComparison.OrdinalIgnoreCase);
            if (at >= 0)
            {
                return new(location[..(at + extension.Length)], location[(at + extension.Length + 1)..]);
            }
        }

        return new(location);
    }

    public override string ToString() => Sheet is null ? Path : $"{Path}#{Sheet}";
}

/// <summary>How to read a date such as 03/04/21.</summary>
internal enum DateOrder
{
    Mdy,
    Dmy,
    Ymd,
}
