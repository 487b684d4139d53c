using CommandLine;
using IpmGpu.Devices;

namespace IpmGpu.Cli.Verbs;

[Verb("devices", HelpText = "List this machine's devices, and say why any cannot be used.")]
internal sealed class DevicesVerb : DeviceVerb
{
    public override ExitCode Execute(Terminal terminal)
    {
        foreach (DeviceStatus status in DeviceStatus.Survey(RunOptions(terminal)))
        {
            string verdict = status switch
            {
                { Problem: { } problem } => $"unusable: {problem}",
                { IsGpu: true } or { Kind: DeviceKind.Cpu } => "ready",
                _ => "ready, but used only when named",
            };
            terminal.Output.WriteLine($"{status.Kind.ToName(),-11}{status.Name}: {verdict}");
        }

        return ExitCode.Done;
    }
}
