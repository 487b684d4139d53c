using ILGPU;
using ILGPU.Runtime;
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
    private readonly Dictionary<(Type, Precision), Delegate> launchers = [];

    public override DeviceKind Kind => accelerator.AcceleratorType switch
    {
        AcceleratorType.Cuda => DeviceKind.Cuda,
        AcceleratorType.OpenCL => DeviceKind.OpenCL,
        _ => DeviceKind.IlgpuCpu,
    };

    public override string Name => accelerator.Name;

    public override int ConcurrentItems => accelerator.MaxNumThreads;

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
            launcher = accelerator.LoadAutoGroupedKernel<Launcher<TKernel>>(IlgpuEntry.For<TKernel>(precision));
            launchers[(typeof(TKernel), precision)] = launcher;
        }

        return (Launcher<TKernel>)launcher;
    }
}
