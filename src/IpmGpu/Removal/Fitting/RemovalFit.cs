using IpmGpu.Devices;
using IpmGpu.Inference;
using IpmGpu.Inference.Diagnostics;
using IpmGpu.Kernels.Removal.Likelihood;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Fitting;

/// <summary>Fits the removal model to one site.</summary>
internal static class RemovalFit
{
    /// <summary>One vector of single-precision lanes for each rung, on the commonest CPUs.</summary>
    private const int CpuLadders = 8;
    private const int MostGpuLadders = 4096;

    /// <summary>Above this many animals caught, rounding in a single-precision guide would cost accepted moves.</summary>
    private const double LargestCatchInSingle = 20_000;

    /// <summary>Fits, resumes or extends. Saves a checkpoint when one is due, when cancelled, and at the end.</summary>
    public static FitResult Run(
        ModelSettings model, SiteData data, FitSettings settings, RunContext context, ICheckpointStore? checkpoints = null)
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

        return new Problem<RemovalTarget>(new RemovalTarget(site.Layout, guess.Length))
        {
            Shape = site.Shape,
            Guess = guess,
            Held = site.Specs.Take(site.Parameters.GearsAt).Count(spec => spec.IsFree),
            Dimensions = guess.Length + site.SurvivorNames.Count,
            Reported = site.Specs.Count + site.SurvivorNames.Count + site.Layout.Grid.Classes,
            GuidePrecision = site.Scales.TotalCatch > LargestCatchInSingle ? Precision.Double : Precision.Single,
        };
    }

    public static FitResult Run(
        SiteEncoding site, Problem problem, FitSettings settings, RunContext context, ICheckpointStore? checkpoints)
    {
        var rule = new StoppingRule(settings.Iterations, settings.MaxIterations, settings.MaxRhat, settings.MinEss);
        IReadOnlyList<PosteriorVariable> variables = PosteriorVariable.Of(site);

        // A year's adults can be certain to be 0, but a parameter that never moves is stuck.
        static bool IsJudged(PosteriorVariable variable, VariableSummary summary) =>
            variable.Role == VariableRole.Sampled || (variable.Role == VariableRole.Total && summary.Sd > 0);
        (Draws, SamplerReport) Sample(SamplerDesign design)
        {
            IReadOnlyList<VariableSummary> Judge(Trace trace) =>
            [
                .. from variable in variables
                   where variable.Role != VariableRole.Detail
                   let summary = Summaries.Of(variable.Name, variable.Column(trace), design.Ladders, design.Superchains)
                   where IsJudged(variable, summary)
                   select summary,
            ];

            (Trace trace, SamplerReport report) = new SamplingRun(design, rule, Judge, context).Run(problem, checkpoints);
            return (
                new([.. variables.Select(v => v.Name)], design.Ladders, [.. variables.Select(v => v.Column(trace))]),
                report);
        }

        (Draws draws, SamplerReport report) = context.Pooled is { } pooled
            ? (pooled.Draws, pooled.Report)
            : Sample(DesignFor(problem, settings, context.Devices[0]));
        VariableSummary[] summaries =
            [.. draws.Names.Zip(draws.Columns, (name, all) => Summaries.Of(name, all, draws.Chains, report.Superchains))];
        VariableSummary[] judged = [.. summaries.Where((summary, i) => IsJudged(variables[i], summary))];
        return new FitResult(
            draws, summaries, report, rule.IsMet(judged), rule.Verdict(judged, report), PriorChecks.Run(site.Parameters, draws));
    }

    private static SamplerDesign DesignFor(Problem problem, FitSettings settings, Device device)
    {
        int room = Chains.Capacity(problem, device) / settings.Rungs;
        int filling = Math.Min(Math.Min(device.ConcurrentItems / settings.Rungs, room), MostGpuLadders);
        int ladders = settings.Ladders ?? Math.Max(CpuLadders, device.IsGpu ? filling / Batch.Group * Batch.Group : 0);
        if (ladders > room)
        {
            throw new InputException(
                $"{device.Name} has memory for {room} ladders of this model, not {ladders}. Lower fit.ladders or fit.rungs.");
        }

        return new SamplerDesign(ladders, settings.Rungs, settings.HottestPower, settings.Warmup);
    }
}
