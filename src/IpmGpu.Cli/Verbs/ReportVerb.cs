using CommandLine;

namespace IpmGpu.Cli.Verbs;

[Verb("report", HelpText = "Draw report.html and its figures again, from a folder of results alone.")]
internal sealed class ReportVerb : IVerb
{
    [Value(0, MetaName = "DIR", Required = true, HelpText = "The folder of results.")]
    public string Folder { get; set; } = "";

    public ExitCode Execute(Terminal terminal)
    {
        ModelScenario.Report(Folder, terminal);
        terminal.Note($"The report is {Path.Combine(Folder, "report.html")}.");
        return ExitCode.Done;
    }
}
