using CommandLine;

namespace IpmGpu.Cli.Verbs;

[Verb("check", HelpText = "Read a scenario's input files, and say what was understood and what was left out.")]
internal sealed class CheckVerb : ScenarioVerb
{
    public override ExitCode Execute(Terminal terminal)
    {
        terminal.Output.Write(LoadScenario().Check(RunOptions(terminal)));
        return ExitCode.Done;
    }
}
