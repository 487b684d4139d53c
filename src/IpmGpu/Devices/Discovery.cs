namespace IpmGpu.Devices;

/// <summary>Lists this machine's devices.</summary>
internal static class Discovery
{
    /// <summary>At least one candidate of a named kind. For <see cref="DeviceKind.Auto"/>, any GPUs.</summary>
    public static IReadOnlyList<Candidate> Find(DeviceKind kind, int threads) => kind switch
    {
        DeviceKind.Auto =>
        [
            .. (Drivers.HasCuda ? IlgpuDiscovery.Cuda() : [])
                .Concat(Drivers.HasOpenCLGpu() ? IlgpuDiscovery.OpenCL() : [])
                .Where(candidate => candidate.IsGpu),
        ],
        DeviceKind.Cuda => Drivers.HasCuda
            ? IlgpuDiscovery.Cuda()
            : [Candidate.None(kind, "the NVIDIA driver is not installed")],
        DeviceKind.OpenCL => Drivers.HasOpenCL
            ? IlgpuDiscovery.OpenCL()
            : [Candidate.None(kind, "no OpenCL driver is installed")],
        DeviceKind.IlgpuCpu => [IlgpuDiscovery.Cpu()],
        _ => [new(DeviceKind.Cpu, VectorDevice.Describe(threads), () => new VectorDevice(threads))],
    };
}
