using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Model;

/// <summary>One continuous parameter of a site's model.</summary>
/// <param name="Definition">Its name and domain.</param>
/// <param name="Prior">Its prior, whose two numbers mean nothing when it has parents.</param>
/// <param name="FirstParent">The position of the first of the two parameters of its prior, if it has them.</param>
internal sealed record Parameter(ParameterDefinition Definition, Prior Prior, int? FirstParent = null)
{
    public string Name => Definition.Name;

    public bool IsFixed => Prior.Kind == PriorKind.Fixed;

    /// <summary>Where both the prior and the model are defined.</summary>
    public (double Lower, double Upper) Range =>
        (Math.Max(Prior.Support.Lower, Definition.Lower), Math.Min(Prior.Support.Upper, Definition.Upper));
}

/// <summary>
/// The continuous parameters of one site in the kernels' order: the parents of the yearly families, the gears, the
/// shared block, then each family by year.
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
        Dictionary<YearlyFamily, int> parents = ParameterCatalog.Families
            .Where(family => !model.Priors.ContainsKey(family.Name))
            .ToDictionary(family => family, family => Add([family.First, family.Second]));
        GearsAt = Add(model.Gears.SelectMany(ParameterCatalog.Of));
        SharedAt = Add(ParameterCatalog.Shared);

        string[] years = [.. Enumerable.Range(firstYear, site.Years).Select(year => $"{year}")];
        RecruitsAt = AddYearly(ParameterCatalog.Recruits, years, parents);
        MortalityAt = AddYearly(
            ParameterCatalog.MortalityBase, site.Marks.Count > 0 ? [.. years, "marks"] : years, parents);
        WinterAt = AddYearly(ParameterCatalog.WinterIntensity, years[..^1], parents);

        string[] strays = [.. model.Priors.Keys.Where(name => name.Contains('[') && all.All(p => p.Name != name))];
        if (strays.Length > 0)
        {
            throw new InputException([.. strays.Select(name =>
                $"The scenario has a prior for {name}, which the model lacks: the data cover {years[0]} to {years[^1]}, "
                + $"the last year has no winter, and there are {(site.Marks.Count > 0 ? "" : "no ")}marks.")]);
        }
    }

    public IReadOnlyList<Parameter> All => all;

    public int GearsAt { get; }

    public int SharedAt { get; }

    public int RecruitsAt { get; }

    /// <summary>The first year's base mortality. That of the marked pool follows the last year's.</summary>
    public int MortalityAt { get; }

    public int WinterAt { get; }

    /// <summary>The survivors of the winter after a year; both arguments count from 0.</summary>
    public string SurvivorsName(int year, int sizeClass) => $"survivors[{firstYear + year},{sizeClass + 1}]";

    public string AdultsName(int year) => $"adults[{firstYear + year}]";

    public static string FinalAbundanceName(int sizeClass) => $"final_abundance[{sizeClass + 1}]";

    private int Add(IEnumerable<ParameterDefinition> definitions)
    {
        int first = all.Count;
        all.AddRange(definitions.Select(d => new Parameter(d, model.Priors.GetValueOrDefault(d.Name, d.Default))));
        return first;
    }

    private int AddYearly(YearlyFamily family, string[] labels, Dictionary<YearlyFamily, int> parents)
    {
        int first = all.Count;
        foreach (string label in labels)
        {
            var definition = new ParameterDefinition($"{family.Name}[{label}]", new Prior(family.Kind, 0));
            bool isReplaced = model.Priors.TryGetValue(definition.Name, out Prior prior)
                || model.Priors.TryGetValue(family.Name, out prior);
            all.Add(isReplaced ? new(definition, prior) : new(definition, definition.Default, parents[family]));
        }

        return first;
    }
}
