using ILGPU;
using ILGPU.Runtime;
using ILGPU.Runtime.OpenCL;
using IpmGpu.Kernels;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Devices;

internal delegate void Launcher<TKernel>(
    AcceleratorStream stream,
    Index1D items,
    TKernel kernel,
    ArrayView<double> constants,
    ArrayView<int> integers,
    ArrayView<double> state,
    ArrayView<double> scratch,
    int rowLength,
    int scratchSlots);

/// <summary>A CUDA, OpenCL or CPU accelerator of ILGPU. It owns the accelerator and its context.</summary>
internal sealed class IlgpuDevice(Accelerator accelerator) : Device
{
    public const string CpuName = "ILGPU's CPU accelerator";

    /// <summary>The threads that a multiprocessor's 65,536 registers hold when each takes 128 of them.</summary>
    private const int ResidentThreads = 512;

    private readonly Dictionary<(Type, Precision), Delegate> launchers = [];

    public override DeviceKind Kind => accelerator.AcceleratorType switch
    {
        AcceleratorType.Cuda => DeviceKind.Cuda,
        AcceleratorType.OpenCL => DeviceKind.OpenCL,
        _ => DeviceKind.IlgpuCpu,
    };

    public override string Name => Kind == DeviceKind.IlgpuCpu ? CpuName : accelerator.Name.Trim();

    public override int ConcurrentItems => accelerator.NumMultiprocessors
        * (IsGpu ? Math.Min(accelerator.MaxNumThreadsPerMultiprocessor, ResidentThreads) : GroupSize);

    public override bool IsGpu => accelerator is CLAccelerator openCL
        ? openCL.DeviceType.HasFlag(CLDeviceType.CL_DEVICE_TYPE_GPU)
        : Kind == DeviceKind.Cuda;

    /// <summary>
    /// Threads share nothing, so small groups lose nothing. ILGPU would pick the device's largest, which a kernel that
    /// needs many registers may fail to launch, and which leaves most of the device idle on a small batch.
    /// </summary>
    private int GroupSize => Math.Min(accelerator.MaxNumThreadsPerGroup, IsGpu ? 64 : Batch.Group);

    /// <summary>The options that every context needs for the kernels to compile.</summary>
    public static Context.Builder Configure(Context.Builder builder) => builder.EnableAlgorithms();

    public override int Capacity(BatchShape shape)
    {
        // OpenCL promises one allocation only a quarter of the memory; and kernels index with 32 bits.
        long doubles = Math.Min(accelerator.MemorySize / 4 / sizeof(double), int.MaxValue / sizeof(double));
        long items = doubles / Math.Max(1L, (long)shape.StateRows + shape.ScratchSlots);
        return (int)Math.Max(Scratch.WarpTile, items / Scratch.WarpTile * Scratch.WarpTile);
    }

    public override Batch CreateBatch(BatchShape shape, int items) => new IlgpuBatch(this, accelerator, shape, items);

    public override void Dispose()
    {
        Context context = accelerator.Context;
        accelerator.Dispose();
        context.Dispose();
    }

    public Launcher<TKernel> Load<TKernel>(Precision precision)
        where TKernel : unmanaged, IKernel
    {
        if (!launchers.TryGetValue((typeof(TKernel), precision), out Delegate? launcher))
        {
            launcher = accelerator.LoadImplicitlyGroupedKernel<Launcher<TKernel>>(
                IlgpuEntry.For<TKernel>(precision), GroupSize);
            launchers[(typeof(TKernel), precision)] = launcher;
        }

        return (Launcher<TKernel>)launcher;
    }
}
