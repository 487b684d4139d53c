using CommandLine;

namespace IpmGpu.Cli.Verbs;

[Verb("density", HelpText = "Print the terms of the log density at given points, as CSV.")]
internal sealed class DensityVerb : ScenarioVerb
{
    [Option("at", MetaValue = "FILE", Required = true, HelpText = "The points, one to a row, with named columns.")]
    public string At { get; set; } = "";

    public override ExitCode Execute(Terminal terminal)
    {
        LoadScenario().WriteDensity(At, terminal.Output, RunOptions(terminal));
        return ExitCode.Done;
    }
}
