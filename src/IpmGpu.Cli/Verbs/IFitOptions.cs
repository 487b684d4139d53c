using CommandLine;

namespace IpmGpu.Cli.Verbs;

internal interface IFitOptions
{
    [Option("iterations", MetaValue = "N", HelpText = "Sample N iterations in all, instead of until converged.")]
    int? Iterations { get; set; }

    [Option("keep", MetaValue = "N", HelpText = "Also write N evenly spaced draws to posterior-draws.csv.")]
    int? Keep { get; set; }

    [Option("checkpoint-seconds", MetaValue = "N", HelpText = "The least time between checkpoints. Default: 10.")]
    uint? CheckpointSeconds { get; set; }
}
