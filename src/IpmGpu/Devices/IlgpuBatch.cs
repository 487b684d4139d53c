using ILGPU;
using ILGPU.Runtime;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Devices;

/// <summary>A batch in an accelerator's memory, one item to a thread.</summary>
internal sealed class IlgpuBatch : Batch
{
    private readonly IlgpuDevice device;
    private readonly AcceleratorStream stream;
    private readonly int scratchSlots;
    private readonly MemoryBuffer1D<double, Stride1D.Dense> constants;
    private readonly MemoryBuffer1D<int, Stride1D.Dense> integers;
    private readonly MemoryBuffer1D<double, Stride1D.Dense> state;
    private readonly MemoryBuffer1D<double, Stride1D.Dense> scratch;

    public IlgpuBatch(IlgpuDevice device, Accelerator accelerator, BatchShape shape, int items)
        : base(items)
    {
        this.device = device;
        stream = accelerator.DefaultStream;

        // No buffer is empty, because the entry point takes the address of each one's first element.
        scratchSlots = Math.Max(1, shape.ScratchSlots);
        constants = accelerator.Allocate1D<double>([.. shape.Constants, 0]);
        integers = accelerator.Allocate1D<int>([.. shape.Integers, 0]);
        state = accelerator.Allocate1D<double>((long)Math.Max(1, shape.StateRows) * Items);
        long tiles = (Items + Scratch.WarpTile - 1) / Scratch.WarpTile;
        scratch = accelerator.Allocate1D<double>(tiles * Scratch.WarpTile * scratchSlots);
        state.MemSetToZero();
    }

    public override void Write(int firstRow, ReadOnlySpan<double> rows) =>
        Rows(firstRow, rows.Length).CopyFromCPU(stream, rows);

    public override void Read(int firstRow, Span<double> rows) => Rows(firstRow, rows.Length).CopyToCPU(stream, rows);

    public override void Run<TKernel>(TKernel kernel, Precision precision, int items)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(items, Items);
        device.Load<TKernel>(precision)(
            stream, items, kernel, constants.View, integers.View, state.View, scratch.View, Items, scratchSlots);
    }

    public override void Dispose()
    {
        stream.Synchronize();
        constants.Dispose();
        integers.Dispose();
        state.Dispose();
        scratch.Dispose();
    }

    private ArrayView<double> Rows(int firstRow, int length) =>
        state.View.BaseView.SubView((long)firstRow * Items, length);
}
