using CommandLine;

namespace IpmGpu.Cli.Verbs;

internal interface IForecastOptions
{
    [Option("draws", MetaValue = "N", HelpText = "Posterior draws to forecast, instead of the scenario's number.")]
    int? Draws { get; set; }

    [Option("replicates", MetaValue = "N", HelpText = "Trajectories for each draw and strategy, likewise.")]
    int? Replicates { get; set; }

    [Option("summary-only", HelpText = "Write the forecast's summary and no trajectories.")]
    bool SummaryOnly { get; set; }

    [Option("yearly", HelpText = "Also write each year of each trajectory.")]
    bool Yearly { get; set; }
}
