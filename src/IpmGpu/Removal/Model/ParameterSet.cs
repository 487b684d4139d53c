using IpmGpu.Inference;
using IpmGpu.Kernels.Removal.Likelihood;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Settings;
using static IpmGpu.Removal.Settings.ParameterCatalog;

namespace IpmGpu.Removal.Model;

/// <summary>
/// The continuous parameters of one site in the kernels' order: the parents of the yearly families, the gears, the
/// shared block, the alternatives' single parameters, then each family by year.
/// </summary>
internal sealed class ParameterSet
{
    private readonly List<Parameter> all = [];
    private readonly ModelSettings model;
    private readonly int firstYear;

    public ParameterSet(ModelSettings model, SiteData site)
    {
        this.model = model;
        firstYear = site.FirstYear;
        Dictionary<YearlyFamily, int> parents = FamiliesOf(model)
            .Where(family => !model.Priors.ContainsKey(family.Name))
            .ToDictionary(family => family, family => Add([family.First, family.Second]));
        GearsAt = Add(model.Gears.SelectMany(Of));
        SharedAt = Add(SharedOf(model));
        Add(ExtrasOf(model));
        RecruitsAt = all.Count;
        foreach (YearlyFamily family in FamiliesOf(model))
        {
            all.AddRange(Labels(family, site).Select(label => Member(family, label, parents)));
        }

        RefuseStrays(site);
        Positions = new ParameterPositions
        {
            Gears = GearsAt,
            Shared = SharedAt,
            Recruits = RecruitsAt,
            Mortality = First(MortalityBase.Name),
            Winter = First(WinterIntensity.Name),
            WinterSize = First(WinterSize.Name),
            WinterNoise = First(WinterNoise.Name),
            AgeOrigin = First(AgeOrigin.Name),
            AgeYearEffects = First(AgeYearEffect.Name),
            MortalityStride = model.Process.MortalityBase == Variation.Yearly ? 1 : 0,
            WinterStride = model.Process.WinterIntensity == Variation.Yearly ? 1 : 0,
        };
        if (!site.HasCatch)
        {
            all = all.ConvertAll(parameter => MattersWithoutCatch(parameter, site) ? parameter : parameter.AsIdle());
        }
    }

    public IReadOnlyList<Parameter> All => all;

    public int GearsAt { get; }

    public int SharedAt { get; }

    /// <summary>The first of the yearly values, which all come last.</summary>
    public int RecruitsAt { get; }

    public ParameterPositions Positions { get; }

    /// <summary>The distinct years of the animals of known age, in the order of their effects.</summary>
    public static int[] AgeYears(SiteData site) => [.. site.Ages.Select(animal => animal.Year).Distinct().Order()];

    /// <summary>The position of a year's base mortality. The marked pool counts as the year after the last.</summary>
    public int MortalityOf(int track) => Positions.Mortality + (track * Positions.MortalityStride);

    /// <param name="year">From 0.</param>
    /// <param name="valueAt">Gives a parameter's value from its position.</param>
    public WinterValues Winter(int year, Func<int, double> valueAt) => new(
        valueAt(Positions.Winter + (year * Positions.WinterStride)),
        Positions.WinterSize < 0 ? 0 : valueAt(Positions.WinterSize),
        Positions.WinterNoise < 0 ? 0 : valueAt(Positions.WinterNoise + year));

    /// <summary>The survivors of the winter after a year; both arguments count from 0.</summary>
    public string SurvivorsName(int year, int sizeClass) => $"survivors[{firstYear + year},{sizeClass + 1}]";

    public string AdultsName(int year) => $"adults[{firstYear + year}]";

    public static string FinalAbundanceName(int sizeClass) => $"final_abundance[{sizeClass + 1}]";

    private static IEnumerable<string> Labels(YearlyFamily family, SiteData site)
    {
        string[] years = [.. Enumerable.Range(site.FirstYear, site.Years).Select(year => $"{year}")];
        return family == AgeYearEffect ? AgeYears(site).Select(year => $"{year}")
            : family.Name == WinterIntensity.Name || family == WinterNoise ? years[..^1]
            : family == MortalityBase && site.Marks.Count > 0 ? [.. years, "marks"]
            : years;
    }

    private int First(string stem) => all.FindIndex(parameter => parameter.Stem == stem);

    private int Add(IEnumerable<ParameterDefinition> definitions)
    {
        int first = all.Count;
        all.AddRange(definitions.Select(definition => new Parameter(definition, model.PriorOf(definition))));
        return first;
    }

    private Parameter Member(YearlyFamily family, string label, Dictionary<YearlyFamily, int> parents)
    {
        ParameterDefinition definition = family.Member($"{family.Name}[{label}]");
        bool isReplaced = model.Priors.TryGetValue(definition.Name, out Prior prior)
            || model.Priors.TryGetValue(family.Name, out prior);
        return isReplaced ? new(definition, prior) : new(definition, definition.Default, parents[family]);
    }

    private bool MattersWithoutCatch(Parameter parameter, SiteData site)
    {
        bool Recaptures(int gear) => site.Marks.Any(occasion => occasion.TrapDays[gear] > 0);
        bool isOfMarks = parameter.Name is "growth_sd" or "mortality_size" or "mortality_base"
            or "mortality_base_shape" or "mortality_base_rate" or "mortality_base[marks]";
        return GrowthCurve.ContainsKey(parameter.Name)
            || parameter.Name.StartsWith("age_", StringComparison.Ordinal)
            || (isOfMarks && site.Marks.Count > 0)
            || model.Gears.Where((_, gear) => Recaptures(gear)).SelectMany(Of).Contains(parameter.Definition);
    }

    private void RefuseStrays(SiteData site)
    {
        string[] strays = [.. model.Priors.Keys.Where(name => name.Contains('[') && all.All(p => p.Name != name))];
        string Cause(string name) => name.StartsWith(AgeYearEffect.Name, StringComparison.Ordinal)
            ? "no size at age has that year"
            : !site.HasCatch ? "there are no traps"
            : $"the data cover {firstYear} to {firstYear + site.Years - 1}, the last year has no winter, "
                + $"and there are {(site.Marks.Count > 0 ? "" : "no ")}marks";
        if (strays.Length > 0)
        {
            throw new InputException([.. strays.Select(name =>
                $"The scenario has a prior for {name}, which the model lacks: {Cause(name)}.")]);
        }
    }
}
