using CommandLine;
using IpmGpu.Output;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("forecast", HelpText = "Forecast a scenario's strategies from posterior draws. Needs no field data.")]
internal sealed class ForecastVerb : ResultsVerb, IForecastOptions
{
    [Option("posterior", MetaValue = "FILE", Required = true, HelpText = "The draws, as Arrow or CSV.")]
    public string Posterior { get; set; } = "";

    public int? Draws { get; set; }

    public int? Replicates { get; set; }

    public bool SummaryOnly { get; set; }

    public bool Yearly { get; set; }

    protected override FitOutcome? Compute(Scenario scenario, OutputOptions output, RunOptions options)
    {
        RemovalModel.Forecast(scenario, Posterior, output, options);
        return null;
    }
}
