using CommandLine;
using IpmGpu.Devices;

namespace IpmGpu.Cli.Verbs;

/// <summary>The options of every command that runs kernels.</summary>
internal abstract class DeviceVerb : IVerb
{
    [Option("device", MetaValue = "KIND", HelpText = "auto (the default), cuda, opencl, cpu or ilgpu-cpu.")]
    public string Device { get; set; } = "auto";

    [Option("threads", MetaValue = "N", HelpText = "Threads on the cpu device. Default: one for each core.")]
    public int? Threads { get; set; }

    [Option("seed", MetaValue = "N", HelpText = "Decides every random draw. Default: 1.")]
    public ulong? Seed { get; set; }

    public abstract ExitCode Execute(Terminal terminal);

    protected RunOptions RunOptions(Terminal terminal)
    {
        var usual = new RunOptions();
        return usual with
        {
            Device = Choice.Of<DeviceKind>("device", Device, kind => kind.ToName()),
            Threads = Threads,
            Seed = Seed ?? usual.Seed,
            Observer = terminal,
            Cancellation = terminal.Cancellation,
        };
    }
}
