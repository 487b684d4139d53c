using CommandLine;
using IpmGpu.Output;

namespace IpmGpu.Cli.Verbs;

[Verb("forecast", HelpText = "Forecast a scenario's strategies from posterior draws. Needs no field data.")]
internal sealed class ForecastVerb : ResultsVerb, IForecastOptions, IShardOption
{
    [Option("posterior", MetaValue = "FILE", HelpText = "The draws, as Arrow or CSV. Default: the scenario's.")]
    public string? Posterior { get; set; }

    public string? Shard { get; set; }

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
