using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Removal;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Fitting;

/// <summary>
/// A first guess from the data and priors alone. It errs towards many animals spread over many sizes, because a class
/// with fewer animals than were caught has no density and gives no hint of where to go.
/// </summary>
internal static class StartingPoints
{
    /// <summary>The guess, as coordinates of the free parameters.</summary>
    public static double[] Guess(SiteEncoding site)
    {
        IReadOnlyList<Parameter> parameters = site.Parameters.All;
        double[] values = [.. parameters.Select((parameter, i) => parameter.IsFixed
            ? parameter.Prior.First
            : parameter.Prior.Kind == PriorKind.Uniform || parameter.FirstParent is not null
                ? FromData(site, i) ?? Centre(parameter)
                : Centre(parameter))];
        return
        [
            .. site.Specs.Index().Where(spec => spec.Item.IsFree)
                .Select(spec => spec.Item.CoordinateNear(values[spec.Index], values[spec.Item.LinkedShape])),
        ];
    }

    private static double? FromData(SiteEncoding site, int index)
    {
        ParameterSet at = site.Parameters;
        SiteScales scales = site.Scales;
        string name = at.All[index].Name;
        (int gear, int field) = Math.DivRem(index - at.GearsAt, Hazards.GearParameters);
        return index switch
        {
            _ when index >= at.WinterAt => scales.MildWinter,
            _ when index >= at.MortalityAt => scales.NoticeableMortality / 2,
            _ when index >= at.RecruitsAt || index == at.SharedAt + Shared.InitialAbundance => scales.Abundance,
            _ when index == at.SharedAt + Shared.MortalitySize =>
                scales.NoticeableMortality * scales.TypicalSize * scales.TypicalSize / 10,
            _ when index == at.SharedAt + Shared.InitialSizeMeanlog => Math.Log(scales.TypicalSize),
            _ when index == at.SharedAt + Shared.GrowthSd => at.All[index].Range.Upper * 0.75,
            _ when index >= at.SharedAt => null,
            _ when index >= at.GearsAt => field == 0 ? scales.GearHazards[gear] : null,
            _ when name.StartsWith(ParameterCatalog.Recruits.Name, StringComparison.Ordinal) => scales.Abundance,
            _ when name == ParameterCatalog.MortalityBase.Second.Name => 2 / scales.NoticeableMortality,
            _ when name == ParameterCatalog.WinterIntensity.Second.Name => 1 / scales.MildWinter,
            _ => 1,
        };
    }

    private static double Centre(Parameter parameter)
    {
        (PriorKind kind, double first, double second) = parameter.Prior;
        (double lower, double upper) = parameter.Range;
        return kind switch
        {
            PriorKind.Normal => Math.Max(first, lower + (second / 4)),
            PriorKind.Lognormal => Math.Exp(first),
            PriorKind.Gamma => first / second,
            PriorKind.Beta => first / (first + second),
            _ => (lower + upper) / 2,
        };
    }
}
