using System.Globalization;
using System.Text.RegularExpressions;
using IpmGpu.Kernels.Inference;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Settings.Keys;

/// <summary>Reads <c>[priors]</c>.</summary>
internal static partial class PriorKeys
{
    private const string Forms =
        "a number, or one of \"uniform(lower, upper)\" with lower < upper, \"normal(mean, sd)\", "
        + "\"lognormal(meanlog, sdlog)\", \"gamma(shape, rate)\" and \"beta(a, b)\" with positive spreads and shapes";

    public static Dictionary<string, Prior> Read(Section section, IReadOnlyList<Gear> gears)
    {
        var priors = new Dictionary<string, Prior>();
        var single = gears.SelectMany(ParameterCatalog.Of)
            .Concat(ParameterCatalog.Shared)
            .Concat(ParameterCatalog.Families.SelectMany(family => new[] { family.First, family.Second }));
        foreach (var parameter in single)
        {
            Add(parameter, parameter.Default.ToString(), mayBeZero: parameter.Name == "mortality_size");
        }

        foreach (var family in ParameterCatalog.Families)
        {
            var members = section.Keys.Where(key => IsMember(key, family)).Order(StringComparer.Ordinal);
            foreach (string name in members.Prepend(family.Name))
            {
                Add(new ParameterDefinition(name, default), fallback: null, mayBeZero: true);
            }
        }

        return priors;

        void Add(ParameterDefinition parameter, string? fallback, bool mayBeZero)
        {
            section.Read(parameter.Name, fallback, Forms, value => Parse(value) switch
            {
                { Kind: PriorKind.Fixed } prior => prior.First,
                var prior => prior?.ToString(),
            });
            if (Parse(section[parameter.Name]) is not { } prior)
            {
                return;
            }

            priors[parameter.Name] = prior;
            var (lower, upper) = prior.Support;
            if ((upper <= parameter.Lower || lower >= parameter.Upper) && !(mayBeZero && prior == Prior.Fixed(0)))
            {
                string below = double.IsFinite(parameter.Upper) ? $" and below {parameter.Upper}" : "";
                string above = mayBeZero ? "at least 0" : $"above {parameter.Lower}";
                section.Report(parameter.Name, $"must be {above}{below}, which {prior} does not allow.");
            }
        }
    }

    private static bool IsMember(string key, YearlyFamily family) =>
        Member().Match(key) is { Success: true } match && match.Groups[1].Value == family.Name
        && (match.Groups[2].Value != "marks" || family == ParameterCatalog.MortalityBase);

    private static Prior? Parse(object? value)
    {
        if ((value as double? ?? Number(value as string)) is { } constant)
        {
            return double.IsFinite(constant) ? Prior.Fixed(constant) : null;
        }

        if (value is not string text || Call().Match(text) is not { Success: true } call
            || Number(call.Groups[2].Value) is not { } first || Number(call.Groups[3].Value) is not { } second)
        {
            return null;
        }

        var kind = Enum.Parse<PriorKind>(call.Groups[1].Value, ignoreCase: true);
        bool valid = kind switch
        {
            PriorKind.Uniform => first < second && double.IsFinite(second - first),
            PriorKind.Normal or PriorKind.Lognormal => second > 0,
            _ => first > 0 && second > 0,
        };
        return valid ? new Prior(kind, first, second) : null;
    }

    private static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double x) && double.IsFinite(x)
            ? x
            : null;

    [GeneratedRegex(@"^\s*(uniform|normal|lognormal|gamma|beta)\s*\(([^,]*),([^,]*)\)\s*$", RegexOptions.IgnoreCase)]
    private static partial Regex Call();

    [GeneratedRegex(@"^([a-z_]+)\[([1-9][0-9]{0,3}|marks)\]\z")]
    private static partial Regex Member();
}
