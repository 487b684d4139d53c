using System.Globalization;
using System.Text.RegularExpressions;
using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Scenarios;

/// <summary>Reads a key whose value is a prior.</summary>
internal static partial class PriorValues
{
    private const string Forms =
        "a number, or one of \"uniform(lower, upper)\" with lower < upper, \"normal(mean, sd)\", "
        + "\"lognormal(meanlog, sdlog)\", \"gamma(shape, rate)\" and \"beta(a, b)\" with positive spreads and shapes";

    /// <summary>The prior that the file gives, or null. The fallback goes into the resolved scenario only.</summary>
    public static Prior? Prior(this Section section, string key, Prior? fallback, bool allowsPrecision = false)
    {
        Prior? Allowed(object? value) =>
            Parse(value) is { } prior && (allowsPrecision || prior.Kind != PriorKind.UniformPrecision) ? prior : null;
        string forms = allowsPrecision ? $"{Forms}, or \"uniform_precision(lower, upper)\" with lower >= 0" : Forms;
        static object? Written(Prior? prior) => prior is { Kind: PriorKind.Fixed } set ? set.First : prior?.ToString();
        section.Read(key, Written(fallback), forms, value => Written(Allowed(value)));
        return Allowed(section[key]);
    }

    private static Prior? Parse(object? value)
    {
        if ((value as double? ?? Number(value as string)) is { } constant)
        {
            return double.IsFinite(constant) ? Inference.Prior.Fixed(constant) : null;
        }

        if (value is not string text || Call().Match(text) is not { Success: true } call
            || Number(call.Groups[2].Value) is not { } first || Number(call.Groups[3].Value) is not { } second)
        {
            return null;
        }

        var kind = Enum.Parse<PriorKind>(call.Groups[1].Value.Replace("_", ""), ignoreCase: true);
        bool valid = kind switch
        {
            PriorKind.Uniform => first < second && double.IsFinite(second - first),
            PriorKind.UniformPrecision => first >= 0 && first < second,
            PriorKind.Normal or PriorKind.Lognormal => second > 0,
            _ => first > 0 && second > 0,
        };
        return valid ? new Prior(kind, first, second) : null;
    }

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && double.IsFinite(x)
            ? x
            : null;

    [GeneratedRegex(
        @"^\s*(uniform|uniform_precision|normal|lognormal|gamma|beta)\s*\(([^,]*),([^,]*)\)\s*$",
        RegexOptions.IgnoreCase)]
    private static partial Regex Call();
}
