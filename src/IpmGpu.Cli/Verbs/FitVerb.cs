using CommandLine;
using IpmGpu.Output;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("fit", HelpText = "Fit a scenario's model to its data.")]
internal sealed class FitVerb : ResultsVerb, IFitOptions
{
    public int? Iterations { get; set; }

    public int? Keep { get; set; }

    public uint? CheckpointSeconds { get; set; }

    protected override FitOutcome Compute(Scenario scenario, OutputOptions output, RunOptions options) =>
        RemovalModel.Fit(scenario, output, options);
}
