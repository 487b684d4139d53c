using IpmGpu.Inference;
using IpmGpu.Removal.Model;

namespace IpmGpu.Removal.Fitting;

/// <summary>The columns of the removal model's posterior.</summary>
internal static class SiteVariables
{
    /// <summary>All of a site's variables, in the order in which they are written.</summary>
    public static IReadOnlyList<PosteriorVariable> Of(SiteEncoding site)
    {
        ParameterSet set = site.Parameters;
        int classes = site.Layout.Grid.Classes, survivorsAt = set.All.Count;
        PosteriorVariable[] parameters =
        [
            .. set.All.Select((p, i) =>
                new PosteriorVariable(p.Name, p.IsFixed ? VariableRole.Detail : VariableRole.Sampled, i)),
        ];
        PosteriorVariable[] written =
            [.. parameters[set.GearsAt..].Concat(parameters[..set.GearsAt]).Where(p => !set.All[p.First].IsIdle)];
        return !site.HasCatch ? written :
        [
            .. written,
            parameters[set.SharedAt + Kernels.Removal.Shared.InitialAbundance] with { Name = set.AdultsName(0) },
            .. Enumerable.Range(1, site.Layout.Years - 1).Select(year => new PosteriorVariable(
                set.AdultsName(year), VariableRole.Total, survivorsAt + ((year - 1) * classes), classes)),
            .. site.SurvivorNames.Concat(Enumerable.Range(0, classes).Select(ParameterSet.FinalAbundanceName))
                .Select((name, i) => new PosteriorVariable(name, VariableRole.Detail, survivorsAt + i)),
        ];
    }
}
