namespace IpmGpu.Devices;

/// <summary>The kinds of device as the command line and the output files spell them.</summary>
public static class DeviceNames
{
    /// <summary>One of <c>auto</c>, <c>cuda</c>, <c>opencl</c>, <c>cpu</c> and <c>ilgpu-cpu</c>.</summary>
    public static string ToName(this DeviceKind kind) =>
        kind == DeviceKind.IlgpuCpu ? "ilgpu-cpu" : kind.ToString().ToLowerInvariant();
}
