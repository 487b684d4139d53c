using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Inference.Diagnostics;

namespace IpmGpu.Inference.Sampling;

/// <summary>Samples any model's posterior under a scenario's <c>[fit]</c> settings, and judges the draws.</summary>
internal static class PosteriorFit
{
    private const int JudgedAtOnce = 64;

    /// <summary>Fits, resumes or extends. Saves a checkpoint when one is due, when cancelled, and at the end.</summary>
    public static FitResult Run(
        ISamplingProblem problem,
        IReadOnlyList<PosteriorVariable> variables,
        FitSettings settings,
        RunContext context,
        ICheckpointStore? checkpoints)
    {
        var rule = StoppingRule.Of(settings);
        int[] worstFirst =
            [.. Enumerable.Range(0, variables.Count).Where(i => variables[i].Role != VariableRole.Detail)];
        double[] shortfalls = new double[variables.Count];
        (Draws draws, SamplerReport sampler) =
            checkpoints?.Pooled is { } pooled ? (pooled.Draws, pooled.Report) : Sample();
        VariableSummary[] summaries = InParallel(
            draws.Names.Count, i => Summaries.Of(draws.Names[i], draws.Columns[i], draws.Chains, sampler.Superchains));
        VariableSummary[] judged = [.. summaries.Where((summary, i) => IsJudged(variables[i], summary))];
        return new FitResult(draws, summaries, sampler, rule.IsMet(judged), rule.Verdict(judged, sampler), []);

        (Draws, SamplerReport) Sample()
        {
            var (trace, report) = new SamplingRun(problem, settings, Judge, context).Run(checkpoints);
            return (new([.. variables.Select(v => v.Name)], report.Ladders, trace.Columns(variables)), report);
        }

        // One failure decides a check, so it begins with the variables that were furthest from converging.
        IReadOnlyList<VariableSummary> Judge(Trace trace, SamplerDesign design)
        {
            List<VariableSummary> seen = [];
            LazyColumns columns = trace.Columns(variables);
            foreach (int[] some in worstFirst.Chunk(JudgedAtOnce).TakeWhile(_ => rule.IsMet(seen)))
            {
                VariableSummary[] found = InParallel(some.Length, k => Summaries.Of(
                    variables[some[k]].Name, columns[some[k]], design.Ladders, design.Superchains));
                foreach ((int i, VariableSummary summary) in some.Zip(found))
                {
                    bool isJudged = IsJudged(variables[i], summary);
                    shortfalls[i] = isJudged ? rule.Shortfall(summary) : 0;
                    seen.AddRange(isJudged ? [summary] : []);
                }
            }

            worstFirst = [.. worstFirst.OrderByDescending(i => shortfalls[i])];
            return seen;
        }

        T[] InParallel<T>(int count, Func<int, T> item)
        {
            var results = new T[count];
            Parallel.For(0, count, new() { MaxDegreeOfParallelism = context.Threads }, i => results[i] = item(i));
            return results;
        }
    }

    // A total can be certain to be 0, but a parameter that never moves is stuck.
    private static bool IsJudged(PosteriorVariable variable, VariableSummary summary) =>
        variable.Role == VariableRole.Sampled || (variable.Role == VariableRole.Total && summary.Sd > 0);
}

/// <summary>Where a variable of the posterior comes from.</summary>
internal enum VariableRole
{
    /// <summary>A free parameter.</summary>
    Sampled,

    /// <summary>A total that must converge too, unless it is certain, such as a year's adults.</summary>
    Total,

    /// <summary>Written but not judged: a fixed parameter, or the animals of one class.</summary>
    Detail,
}

/// <summary>A column of the posterior: the sum of a run of the target's reported values.</summary>
internal sealed record PosteriorVariable(string Name, VariableRole Role, int First, int Count = 1);

/// <summary>A finished fit.</summary>
/// <param name="Draws">One chain for each ladder.</param>
/// <param name="Summaries">One for each variable of the draws.</param>
/// <param name="Sampler">How the sampler was tuned and how it fared.</param>
/// <param name="Converged">Whether every variable that is judged met the stopping rule.</param>
/// <param name="Verdict">The same in plain words.</param>
/// <param name="Warnings">Priors that bind, or that the data did not move.</param>
internal sealed record FitResult(
    Draws Draws,
    IReadOnlyList<VariableSummary> Summaries,
    SamplerReport Sampler,
    bool Converged,
    string Verdict,
    IReadOnlyList<string> Warnings);

/// <summary>The chains of several samplers of one design, each of which was tuned by itself.</summary>
/// <param name="Draws">The first sampler's chains, then the second's, and so on.</param>
/// <param name="Parts">How each fared.</param>
internal sealed record PooledChains(Draws Draws, IReadOnlyList<SamplerReport> Parts)
{
    /// <summary>
    /// Ladders and round trips add up, and rates and tuning are means. Lengths are the shortest part's.
    /// </summary>
    public SamplerReport Report => Parts[0] with
    {
        Ladders = Draws.Chains,
        Iterations = Parts.Min(part => part.Iterations),
        Thinning = Parts.Min(part => part.Iterations) / (Draws.Count / Draws.Chains),

        // Only ladders that shared a start may form a group for nested R-hat, however many there are in all.
        Superchains = Parts.Sum(part => part.Superchains),
        StepSizes = Mean(part => part.StepSizes),
        LongSteps = Parts.Average(part => part.LongSteps),
        Betas = Mean(part => part.Betas),
        MoveRates = Mean(part => part.MoveRates),
        SwapRates = Mean(part => part.SwapRates),
        RoundTrips = Parts.Sum(part => part.RoundTrips),
    };

    private double[] Mean(Func<SamplerReport, IReadOnlyList<double>> list) =>
        [.. list(Parts[0]).Select((_, i) => Parts.Average(part => list(part)[i]))];
}
