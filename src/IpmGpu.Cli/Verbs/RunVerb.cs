using CommandLine;
using IpmGpu.Output;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("run", HelpText = "Fit a scenario, then forecast its strategies.")]
internal sealed class RunVerb : ResultsVerb, IFitOptions, IForecastOptions
{
    public int? Iterations { get; set; }

    public int? Keep { get; set; }

    public uint? CheckpointSeconds { get; set; }

    public int? Draws { get; set; }

    public int? Replicates { get; set; }

    public bool SummaryOnly { get; set; }

    public bool Yearly { get; set; }

    protected override FitOutcome Compute(Scenario scenario, OutputOptions output, RunOptions options) =>
        RemovalModel.Run(scenario, output, options);
}
