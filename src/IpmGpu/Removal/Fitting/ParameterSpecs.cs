using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Fitting;

/// <summary>Chooses the sampler's coordinate for each of a site's parameters.</summary>
internal static class ParameterSpecs
{
    public static IReadOnlyList<ParameterSpec> For(ParameterSet parameters, SiteScales scales)
    {
        ParameterSpec[] specs =
        [
            .. parameters.All.Select(p =>
                new ParameterSpec(p.Prior.Kind, p.Prior.First, p.Prior.Second, p.Range.Lower, p.Range.Upper)
                {
                    FirstParent = p.FirstParent,
                }),
        ];
        foreach ((int i, Parameter parameter) in parameters.All.Index())
        {
            if (specs[i] is { Kind: PriorKind.Gamma, FirstParent: { } shape })
            {
                bool isWinter = parameter.Stem == ParameterCatalog.WinterIntensity.Name;
                double knee = isWinter ? scales.MildWinter / 30 : scales.NoticeableMortality / 10;
                specs[i] = specs[i] with { Link = Link.Member, LinkedShape = shape, Knee = knee };
                specs[shape + 1] = specs[shape + 1] with { Link = Link.Rate, LinkedShape = shape };
            }
            else if (specs[i] is { Kind: PriorKind.Normal, FirstParent: not null })
            {
                bool isWinter = parameter.Stem == ParameterCatalog.WinterNoise.Name;
                double knee = isWinter ? scales.NoticeableWinterNoise : scales.AgeScatter;
                specs[i] = specs[i] with { Link = Link.Spread, Knee = knee };
            }
        }

        return specs;
    }
}
