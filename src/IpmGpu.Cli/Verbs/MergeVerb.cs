using CommandLine;
using IpmGpu.Output;

namespace IpmGpu.Cli.Verbs;

[Verb("merge", HelpText = "Put the shards of a fit or a forecast together.")]
internal sealed class MergeVerb : IVerb
{
    [Value(0, MetaName = "DIR", Required = true, HelpText = "The --out folder that the shards share.")]
    public string Folder { get; set; } = "";

    [Option("threads", MetaValue = "N", HelpText = "Default: one for each core.")]
    public int? Threads { get; set; }

    [Option("format", MetaValue = "KIND", HelpText = Choice.FormatHelp)]
    public string Format { get; set; } = "arrow";

    [Option("data", MetaValue = "DIR", HelpText = "Where a fit's data are, if they have moved since its shards ran.")]
    public string? Data { get; set; }

    [Option("force", HelpText = "Replace a fit in that folder that was not sharded.")]
    public bool Force { get; set; }

    public ExitCode Execute(Terminal terminal)
    {
        var options = new RunOptions { Threads = Threads, Observer = terminal, Cancellation = terminal.Cancellation };
        var merge = new MergeOptions { Format = Choice.Format(Format), DataDirectory = Data, ReplacesWholeFit = Force };
        return ResultsVerb.Conclude(terminal, Folder, ShardedRun.Merge(Folder, merge, options));
    }
}
