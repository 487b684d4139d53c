using IpmGpu.Scenarios;

namespace IpmGpu.Rates;

/// <summary>Reads a key whose value is a rate by size: a plain number, or a table that describes a curve.</summary>
internal static class CurveKeys
{
    // Without a `family`, the first of these keys that is present decides.
    private static readonly (string Key, Family Family)[] Telltales =
    [
        ("asymptote", Family.VonBertalanffy), ("exponent", Family.Power), ("midpoint", Family.Logistic),
        ("peak", Family.Bell), ("values", Family.Table), ("file", Family.Table), ("intercept", Family.Polynomial),
        ("slope", Family.Polynomial),
    ];

    /// <summary>A curve that must be given, unless it has a constant <paramref name="fallback"/>.</summary>
    public static Curve Curve(this Section section, string key, Allowed allowed, double? fallback = null) =>
        section.OptionalCurve(key, allowed, fallback) ?? section.Missing(key, allowed);

    /// <summary>Reports a curve as missing, and gives a stand-in so that reading can go on.</summary>
    public static Curve Missing(this Section section, string key, Allowed allowed)
    {
        if (section[key] is null)
        {
            section.Report(key, "is missing. Give a number, or a curve by size.");
        }

        return Rates.Curve.Constant(section.FullName(key), allowed, allowed.Max);
    }

    public static Curve? OptionalCurve(this Section section, string key, Allowed allowed, double? fallback = null)
    {
        if (section[key] is TomlEntries)
        {
            return Read(section.Table(key), section.FullName(key), allowed);
        }

        double? value = section.OptionalNumber(key, fallback, $"{allowed.Words}, or a curve by size", allowed.Contains);
        return value is null ? null : Rates.Curve.Constant(section.FullName(key), allowed, value.Value);
    }

    private static Curve Read(Section table, string key, Allowed allowed)
    {
        Family family = table.Choice("family", Telltales.FirstOrDefault(sign => table[sign.Key] is not null).Family);
        bool hasPoints =
            family == Family.Table ? table["file"] is null : family == Family.Power && table["sizes"] != null;
        var parameters = (hasPoints ? [] : ParametersOf(family, allowed))
            .ToDictionary(p => p.Name, p => table.Number(p.Name, p.Allowed, p.Fallback));
        foreach (string end in (string[])["from", "to"])
        {
            if (table.OptionalNumber(end, null, Allowed.Any.Words, Allowed.Any.Contains) is { } size)
            {
                parameters[end] = size;
            }
        }

        var curve = new Curve(key, allowed, family, parameters)
        {
            Link = family == Family.Polynomial ? table.Choice("link", Link.Identity) : Link.Identity,
            Points = hasPoints ? ReadPoints(table, family, allowed) : null,
            File = family == Family.Table && !hasPoints ? ReadFile(table, key) : null,
        };
        if (curve.From >= curve.To)
        {
            table.Report("to", $"({curve.To}) must be above {key}.from ({curve.From}).");
        }

        return curve;
    }

    private static (string Name, Allowed Allowed, double? Fallback)[] ParametersOf(Family family, Allowed values)
    {
        (Allowed any, Allowed positive) = (Allowed.Any, Allowed.Positive);
        return family switch
        {
            Family.Constant => [("value", values, 1)],
            Family.Polynomial => [("intercept", any, 0), ("slope", any, 0), ("quadratic", any, 0), ("cubic", any, 0)],
            Family.VonBertalanffy => [("asymptote", any, null), ("rate", positive, null), ("interval", positive, 1)],
            Family.Power => [("scale", positive, null), ("exponent", any, null)],
            Family.Logistic => [("midpoint", any, null), ("slope", any, null), ("low", any, 0), ("high", any, 1)],
            Family.Bell => [("peak", any, null), ("width", positive, null), ("low", any, 0), ("high", any, 1)],
            _ => [],
        };
    }

    private static SizeTable ReadPoints(Section table, Family family, Allowed allowed)
    {
        bool isPower = family == Family.Power;
        double[]? sizes = table.Numbers("sizes", isPower ? Allowed.Positive : Allowed.Any);
        double[]? values = table.Numbers("values", isPower ? Allowed.Positive : allowed);
        bool wasRefused = (sizes is null && table["sizes"] != null) || (values is null && table["values"] != null);
        if (!wasRefused && !(sizes is [_, ..] && sizes.Increases() && sizes.Length == values?.Length
            && (!isPower || sizes.Length == 2)))
        {
            string count = isPower ? "two sizes" : "sizes";
            table.Report("sizes", $"must list {count} in increasing order, with one of `values` for each.");
        }

        return new(sizes ?? [], values ?? []);
    }

    private static CurveFile ReadFile(Section table, string key) => new(
        table.Name("file", null) ?? "", table.Name("size_column", "size")!, table.Name("column", key.Split('.')[^1])!);
}
