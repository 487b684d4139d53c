using System.Text.RegularExpressions;
using IpmGpu.Inference;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Settings.Keys;

/// <summary>Reads <c>[priors]</c>.</summary>
internal static partial class PriorKeys
{
    /// <summary>What brings in the parameters whose names start so, the most specific first.</summary>
    private static readonly (string Start, string Setting)[] Needs =
    [
        ("recruits_meanlog", "process.recruits = \"lognormal\""),
        ("recruits_sdlog", "process.recruits = \"lognormal\""),
        ("recruits_mean", "process.recruits = \"normal\""),
        ("recruits_sd", "process.recruits = \"normal\""),
        ("mortality_base", "process.mortality_base = \"yearly\""),
        ("winter_intensity", "process.winter_intensity = \"yearly\""),
        ("winter_noise", "process.winter_noise = true"),
        ("winter_size", "process.winter_form = 3 or 4"),
        ("age_", "data.size_at_age"),
    ];

    /// <param name="section">The table.</param>
    /// <param name="model">Everything but the priors.</param>
    /// <param name="scenarioPath">Where the path of an earlier fit starts.</param>
    public static Dictionary<string, Prior> Read(Section section, ModelSettings model, string scenarioPath)
    {
        Dictionary<string, Prior> priors = GrowthPriors.Read(section, model, scenarioPath);
        HashSet<string> known = [];
        foreach (var parameter in model.Gears.SelectMany(ParameterCatalog.Of).Concat(Singles(model)))
        {
            Add(
                parameter,
                priors.GetValueOrDefault(parameter.Name, parameter.Default),
                parameter.Name is "mortality_size" or "mortality_base" or "winter_intensity" or "winter_size");
        }

        foreach (var family in ParameterCatalog.FamiliesOf(model))
        {
            var members = section.Keys.Where(key => IsMember(key, family)).Order(StringComparer.Ordinal);
            foreach (string name in members.Prepend(family.Name))
            {
                Add(family.Member(name), fallback: null, mayBeZero: true);
            }
        }

        foreach (string key in section.Keys.Where(key => !known.Contains(key) && IsOfAnyModel(key)))
        {
            string setting = Needs.First(need => key.StartsWith(need.Start, StringComparison.Ordinal)).Setting;
            section.Read(key, null, "", value => value);
            section.Report(key, $"is not a parameter of this model. It needs {setting}.");
        }

        return priors;

        void Add(ParameterDefinition parameter, Prior? fallback, bool mayBeZero)
        {
            known.Add(parameter.Name);
            bool isAgeSpread = parameter == ParameterCatalog.AgeSizeSd
                || parameter == ParameterCatalog.AgeYearEffect.Second;
            if (section.Prior(parameter.Name, fallback, allowsPrecision: isAgeSpread) is not { } prior)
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

    private static IEnumerable<ParameterDefinition> Singles(ModelSettings model) => ParameterCatalog.SharedOf(model)
        .Concat(ParameterCatalog.ExtrasOf(model))
        .Concat(ParameterCatalog.FamiliesOf(model).SelectMany(family => new[] { family.First, family.Second }));

    private static bool IsOfAnyModel(string key)
    {
        var fullest = new ModelSettings
        {
            HasAges = true,
            Process = new()
            {
                WinterForm = Kernels.Removal.WinterForm.ScarcityPlusSize,
                HasWinterNoise = true,
                Recruits = Recruitment.Lognormal,
            },
        };
        return Singles(fullest).Concat(Singles(new())).Any(parameter => parameter.Name == key)
            || ParameterCatalog.FamiliesOf(fullest).Any(family => family.Name == key || IsMember(key, family));
    }

    private static bool IsMember(string key, YearlyFamily family) =>
        Member().Match(key) is { Success: true } match && match.Groups[1].Value == family.Name
        && (match.Groups[2].Value != "marks" || family == ParameterCatalog.MortalityBase);

    [GeneratedRegex(@"^([a-z_]+)\[([1-9][0-9]{0,3}|marks)\]\z")]
    private static partial Regex Member();
}
