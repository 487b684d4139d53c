using CommandLine;
using IpmGpu.Output;

namespace IpmGpu.Cli.Verbs;

[Verb("run", HelpText = "Do everything that a scenario describes, for any model.")]
internal sealed class RunVerb : ResultsVerb, IFitOptions, IForecastOptions
{
    public int? Iterations { get; set; }

    public int? Keep { get; set; }

    public uint? CheckpointSeconds { get; set; }

    public int? Draws { get; set; }

    public int? Replicates { get; set; }

    public bool SummaryOnly { get; set; }

    public bool Yearly { get; set; }

    protected override FitOutcome? Compute(ModelScenario scenario, OutputOptions output, RunOptions options) =>
        scenario.Run(output, options);
}
