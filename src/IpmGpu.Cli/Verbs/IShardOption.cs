using CommandLine;

namespace IpmGpu.Cli.Verbs;

internal interface IShardOption
{
    [Option("shard", MetaValue = "I/N", HelpText = "Compute part I of N, or 'none'. Default: a Slurm array's task.")]
    string? Shard { get; set; }
}
