using CommandLine;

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

    public ExitCode Execute(Terminal terminal)
    {
        var options = new RunOptions { Threads = Threads, Observer = terminal, Cancellation = terminal.Cancellation };
        return ResultsVerb.Conclude(terminal, Folder, ShardedRun.Merge(Folder, Choice.Format(Format), options));
    }
}
