using CommandLine;
using IpmGpu.Comparison;

namespace IpmGpu.Cli.Verbs;

[Verb("compare", HelpText = "Rank fits of the same data by leave-one-out cross-validation and WAIC.")]
internal sealed class CompareVerb : IVerb
{
    [Value(0, MetaName = "DIR...", Min = 1, Required = true, HelpText = "The output folders of the fits.")]
    public IEnumerable<string> Folders { get; set; } = [];

    [Option("out", MetaValue = "DIR", HelpText = "Also write the scores, and each datum's, as CSV in this folder.")]
    public string? Out { get; set; }

    [Option("threads", MetaValue = "N", HelpText = "Default: one for each core.")]
    public int? Threads { get; set; }

    public ExitCode Execute(Terminal terminal)
    {
        var options = new RunOptions { Threads = Threads, Observer = terminal, Cancellation = terminal.Cancellation };
        var comparison = FitComparison.Of(Folders, options);
        if (Out is not null)
        {
            comparison.Write(Out);
        }

        terminal.Output.Write(comparison);
        return ExitCode.Done;
    }
}
