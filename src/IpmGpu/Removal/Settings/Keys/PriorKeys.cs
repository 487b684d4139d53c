using System.Text.RegularExpressions;
using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Settings.Keys;

/// <summary>Reads <c>[priors]</c>.</summary>
internal static partial class PriorKeys
{
    public static Dictionary<string, Prior> Read(Section section, IReadOnlyList<Gear> gears)
    {
        var priors = new Dictionary<string, Prior>();
        var single = gears.SelectMany(ParameterCatalog.Of)
            .Concat(ParameterCatalog.Shared)
            .Concat(ParameterCatalog.Families.SelectMany(family => new[] { family.First, family.Second }));
        foreach (var parameter in single)
        {
            Add(parameter, parameter.Default, mayBeZero: parameter.Name == "mortality_size");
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

        void Add(ParameterDefinition parameter, Prior? fallback, bool mayBeZero)
        {
            if (section.Prior(parameter.Name, fallback) is not { } prior)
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

    [GeneratedRegex(@"^([a-z_]+)\[([1-9][0-9]{0,3}|marks)\]\z")]
    private static partial Regex Member();
}
