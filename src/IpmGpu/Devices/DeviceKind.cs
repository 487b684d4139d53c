namespace IpmGpu.Devices;

/// <summary>Where kernels run.</summary>
public enum DeviceKind
{
    /// <summary>A GPU that passes its self-check, else <see cref="Cpu"/>.</summary>
    Auto,

    /// <summary>NVIDIA GPUs.</summary>
    Cuda,

    /// <summary>OpenCL devices.</summary>
    OpenCL,

    /// <summary>The CPU's vector lanes, on all cores.</summary>
    Cpu,

    /// <summary>ILGPU's CPU accelerator: slow, and meant for testing.</summary>
    IlgpuCpu,
}
