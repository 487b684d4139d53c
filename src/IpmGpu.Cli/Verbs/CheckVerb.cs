using CommandLine;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("check", HelpText = "Read a scenario's field files, and say what was understood and what was left out.")]
internal sealed class CheckVerb : ScenarioVerb
{
    public override ExitCode Execute(Terminal terminal)
    {
        var check = DataCheck.Run(LoadScenario());
        terminal.Output.Write(check);
        foreach (string warning in check.Warnings)
        {
            terminal.Warning(warning);
        }

        return ExitCode.Done;
    }
}
