using IpmGpu.Scenarios;

namespace IpmGpu.Rates;

/// <summary>Reads the numbers and names that go with rates.</summary>
internal static class ValueKeys
{
    /// <summary>A number that must be given, unless it has a <paramref name="fallback"/>.</summary>
    public static double Number(this Section section, string key, Allowed allowed, double? fallback = null)
    {
        if (section[key] is null && fallback is null)
        {
            section.Report(key, "is missing.");
        }

        return section.OptionalNumber(key, fallback, allowed.Words, allowed.Contains) ?? double.NaN;
    }

    /// <summary>Null when the key is absent.</summary>
    public static double[]? Numbers(this Section section, string key, Allowed allowed, double[]? fallback = null) =>
        section.List<double?>(
            key,
            fallback?.Cast<double?>().ToArray(),
            $"a list of numbers {allowed.Words}",
            item => item is double x && allowed.Contains(x) ? x : null)?.Select(x => x!.Value).ToArray();

    public static bool Increases(this double[] values) => values.Zip(values.Skip(1)).All(x => x.First < x.Second);

    /// <summary>The name of a file or a column.</summary>
    public static string? Name(this Section section, string key, string? fallback) =>
        section.Text(key, fallback, "a name in quotes", text => text.Trim() != "" && !text.Contains('\0'));

    /// <summary>Null when the file lacks the table, which then stays out of the resolved scenario.</summary>
    public static Section? OptionalTable(this Section section, string key) =>
        section[key] is null ? (Section?)section.Read(key, null, "a table", _ => null) : section.Table(key);
}
