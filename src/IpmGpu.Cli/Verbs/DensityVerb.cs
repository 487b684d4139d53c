using CommandLine;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("density", HelpText = "Print the terms of the log density at given points, as CSV.")]
internal sealed class DensityVerb : ScenarioVerb
{
    [Option("at", MetaValue = "FILE", Required = true, HelpText = "The points, one to a row, with named columns.")]
    public string At { get; set; } = "";

    public override ExitCode Execute(Terminal terminal)
    {
        RemovalModel.Density(LoadScenario(), At, RunOptions(terminal)).WriteCsv(terminal.Output);
        return ExitCode.Done;
    }
}
