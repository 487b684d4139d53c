using CommandLine;
using IpmGpu.Output;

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

    protected override FitOutcome? Compute(ModelScenario scenario, OutputOptions output, RunOptions options)
    {
        scenario.RunForecast(Posterior, output, options);
        return null;
    }
}
