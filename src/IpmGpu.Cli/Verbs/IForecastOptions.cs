using CommandLine;

namespace IpmGpu.Cli.Verbs;

internal interface IForecastOptions
{
    [Option("draws", MetaValue = "N", HelpText = "Posterior draws to forecast, instead of the scenario's number.")]
    int? Draws { get; set; }

    [Option("replicates", MetaValue = "N", HelpText = "Trajectories for each draw and strategy, likewise.")]
    int? Replicates { get; set; }

    [Option("summary-only", HelpText = "Write the forecast's summaries and no trajectories.")]
    bool SummaryOnly { get; set; }

    [Option("yearly", HelpText = "Also write the results of each year.")]
    bool Yearly { get; set; }
}
