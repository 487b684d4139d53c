using CommandLine;
using IpmGpu.Devices;
using IpmGpu.Removal;

namespace IpmGpu.Cli.Verbs;

[Verb("devices", HelpText = "List this machine's devices, and say why any cannot be used.")]
internal sealed class DevicesVerb : DeviceVerb
{
    [Option("benchmark", HelpText = "Also measure each device on a simulated site, beside cpu.")]
    public bool Benchmark { get; set; }

    public override ExitCode Execute(Terminal terminal)
    {
        RunOptions options = RunOptions(terminal);
        IEnumerable<string> lines = Benchmark ? Measure(options) : DeviceStatus.Survey(options).Select(Describe);
        foreach (string line in lines)
        {
            terminal.Output.WriteLine(line);
        }

        return ExitCode.Done;
    }

    private static string Describe(DeviceStatus status) => $"{status.Kind.ToName(),-11}{status.Name}: " + status switch
    {
        { Problem: { } problem } => problem,
        { IsGpu: true } or { Kind: DeviceKind.Cpu } => "ready",
        _ => "ready, but used only when named",
    };

    private static IEnumerable<string> Measure(RunOptions options)
    {
        DeviceSpeed? cpu = null;
        foreach (DeviceSpeed speed in DeviceSpeed.Measure(options))
        {
            cpu ??= speed;
            yield return Describe(speed.Device);
            if (speed.Device.Problem is null)
            {
                yield return Line(speed.TrajectoryYearsPerSecond, cpu.TrajectoryYearsPerSecond, "trajectory-years");
                yield return Line(speed.DensitiesPerSecond, cpu.DensitiesPerSecond, "log densities");
            }
        }

        static string Line(double rate, double cpuRate, string unit) =>
            $"{rate,22:N0} {unit} a second, {rate / cpuRate:0.00#} times cpu";
    }
}
