using CommandLine;
using IpmGpu.Output;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("simulate", HelpText = "Make data with known truth for a scenario's trap schedule.")]
internal sealed class SimulateVerb : IVerb
{
    [Value(0, MetaName = "SCENARIO", Required = true, HelpText = "The model, trap sets and marked animals (TOML).")]
    public string ScenarioPath { get; set; } = "";

    [Option("parameters", MetaValue = "FILE", HelpText = "The values that the scenario does not fix.")]
    public string? Parameters { get; set; }

    [Option("row", MetaValue = "N", HelpText = "The row of that file to use. Default: 1.")]
    public int Row { get; set; } = 1;

    [Option("data", MetaValue = "DIR", HelpText = "Where the scenario's data paths start. Default: beside it.")]
    public string? Data { get; set; }

    [Option("out", MetaValue = "DIR", HelpText = "The folder for the simulated tables. Default: results/NAME.")]
    public string? Out { get; set; }

    [Option("force", HelpText = "Replace earlier tables in that folder.")]
    public bool Force { get; set; }

    [Option("seed", MetaValue = "N", HelpText = "The same seed gives the same data. Default: 1.")]
    public ulong Seed { get; set; } = new RunOptions().Seed;

    public ExitCode Execute(Terminal terminal)
    {
        var output = new OutputOptions { Folder = Out, EarlierRun = Force ? EarlierRun.Overwrite : EarlierRun.Refuse };
        var options = new RunOptions { Seed = Seed, Observer = terminal, Cancellation = terminal.Cancellation };
        RemovalSimulation.Run(Scenario.Load(ScenarioPath, Data), Parameters, Row, output, options);
        terminal.Note($"The simulated data are in {output.FolderFor(ScenarioPath)}.");
        return ExitCode.Done;
    }
}
