using IpmGpu.Devices;
using IpmGpu.Inference.Diagnostics;

namespace IpmGpu.Inference;

/// <summary>Samples any model's posterior under a scenario's <c>[fit]</c> settings, and judges the draws.</summary>
internal static class PosteriorFit
{
    /// <summary>One vector of single-precision lanes for each rung, on the commonest CPUs.</summary>
    private const int CpuLadders = 8;
    private const int MostGpuLadders = 4096;

    /// <summary>Fits, resumes or extends. Saves a checkpoint when one is due, when cancelled, and at the end.</summary>
    public static FitResult Run(
        Problem problem,
        IReadOnlyList<PosteriorVariable> variables,
        FitSettings settings,
        RunContext context,
        ICheckpointStore? checkpoints)
    {
        var rule = new StoppingRule(settings.Iterations, settings.MaxIterations, settings.MaxRhat, settings.MinEss);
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

            var (trace, report) = new SamplingRun(design, rule, Judge, context).Run(problem, checkpoints);
            return (
                new([.. variables.Select(v => v.Name)], design.Ladders, [.. variables.Select(v => v.Column(trace))]),
                report);
        }

        (Draws draws, SamplerReport sampler) = context.Pooled is { } pooled
            ? (pooled.Draws, pooled.Report)
            : Sample(DesignFor(problem, settings, context.Devices[0]));
        VariableSummary Summarise(string name, double[] all) =>
            Summaries.Of(name, all, draws.Chains, sampler.Superchains);
        VariableSummary[] summaries = [.. draws.Names.Zip(draws.Columns, Summarise)];
        VariableSummary[] judged = [.. summaries.Where((summary, i) => IsJudged(variables[i], summary))];
        return new FitResult(draws, summaries, sampler, rule.IsMet(judged), rule.Verdict(judged, sampler), []);
    }

    // A total can be certain to be 0, but a parameter that never moves is stuck.
    private static bool IsJudged(PosteriorVariable variable, VariableSummary summary) =>
        variable.Role == VariableRole.Sampled || (variable.Role == VariableRole.Total && summary.Sd > 0);

    private static SamplerDesign DesignFor(Problem problem, FitSettings settings, Device device)
    {
        int room = Chains.Capacity(problem, device) / settings.Rungs;
        int filling = Math.Min(Math.Min(device.ConcurrentItems / settings.Rungs, room), MostGpuLadders);
        int ladders = settings.Ladders ?? Math.Max(CpuLadders, device.IsGpu ? filling / Batch.Group * Batch.Group : 0);
        if (ladders > room)
        {
            throw new InputException(
                $"{device.Name} has memory for {room} ladders of this model, not {ladders}. "
                + "Lower fit.ladders or fit.rungs.");
        }

        return new SamplerDesign(ladders, settings.Rungs, settings.HottestPower, settings.Warmup);
    }
}
