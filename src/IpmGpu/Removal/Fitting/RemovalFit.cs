using IpmGpu.Devices;
using IpmGpu.Inference;
using IpmGpu.Kernels.Removal.Likelihood;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Fitting;

/// <summary>Fits the removal model to one site.</summary>
internal static class RemovalFit
{
    /// <summary>
    /// The guide's value grows with the catch, and each cell adds a rounding error in proportion to it. Where the catch
    /// times the root of the cells is about three times this, single precision refuses so many moves that the warm-up
    /// shrinks the steps to nothing.
    /// </summary>
    private const double MostRoundingInSingle = 120_000;

    /// <summary>Fits, resumes or extends. Saves a checkpoint when one is due, when cancelled, and at the end.</summary>
    public static FitResult Run(
        ModelSettings model,
        SiteData data,
        FitSettings settings,
        RunContext context,
        ICheckpointStore? checkpoints = null)
    {
        var site = new SiteEncoding(model, data);
        return Run(site, ProblemOf(site), settings, context, checkpoints);
    }

    public static Problem ProblemOf(SiteEncoding site)
    {
        double[] guess = StartingPoints.Guess(site);
        if (guess.Length == 0)
        {
            throw new InputException("The scenario fixes every parameter, so there is nothing to fit.");
        }

        double rounding = site.Scales.TotalCatch * Math.Sqrt(site.Scales.Cells);
        return new Problem<RemovalTarget>(new RemovalTarget(site.Layout, guess.Length))
        {
            Shape = site.Shape,
            Guess = guess,
            Held = site.Specs.Take(site.Parameters.GearsAt).Count(spec => spec.IsFree),
            Dimensions = guess.Length + site.SurvivorNames.Count,
            Reported = site.Specs.Count + site.SurvivorNames.Count + site.Layout.Grid.Classes,
            GuidePrecision = rounding > MostRoundingInSingle ? Precision.Double : Precision.Single,
            WhyImpossible = "some catch always exceeds the animals of its size. Look for mistyped sizes, for priors or "
                + "fixed values that allow too few animals of some size, and for size classes so narrow that each "
                + "holds less than one animal.",
        };
    }

    public static FitResult Run(
        SiteEncoding site, Problem problem, FitSettings settings, RunContext context, ICheckpointStore? checkpoints)
    {
        FitResult fit = PosteriorFit.Run(problem, SiteVariables.Of(site), settings, context, checkpoints);
        IEnumerable<NamedParameter> roots = site.Parameters.All.Where(p => p.FirstParent is null)
            .Select(p => new NamedParameter(p.Name, p.Prior, p.Definition.Lower, p.Definition.Upper));
        return fit with { Warnings = PriorChecks.Run(roots, fit.Draws) };
    }
}
