using CommandLine;
using IpmGpu.Output;

namespace IpmGpu.Cli.Verbs;

[Verb("fit", HelpText = "Fit a scenario's model to its data.")]
internal sealed class FitVerb : ResultsVerb, IFitOptions, IShardOption
{
    public int? Iterations { get; set; }

    public int? Keep { get; set; }

    public uint? CheckpointSeconds { get; set; }

    public string? Shard { get; set; }

    protected override FitOutcome Compute(ModelScenario scenario, OutputOptions output, RunOptions options) =>
        output.Shard is null ? scenario.RunFit(output, options) : ShardedRun.Fit(scenario, output, options);
}
