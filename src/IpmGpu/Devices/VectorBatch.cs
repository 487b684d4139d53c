using System.Numerics;
using System.Runtime.InteropServices;
using IpmGpu.Kernels;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Devices;

/// <summary>A batch in host memory. Threads take vectors of items in turn, each with scratch of its own.</summary>
internal sealed unsafe class VectorBatch : Batch
{
    private const int CacheLine = 64;

    private readonly BatchShape shape;
    private readonly Crew crew;
    private readonly nuint scratchBytes;
    private readonly double* state;
    private readonly byte* scratch;
    private bool isDisposed;

    public VectorBatch(BatchShape shape, int items, int threads)
        : base(items)
    {
        this.shape = shape;
        crew = new Crew(Math.Min(threads, Items / Vector<double>.Count));
        scratchBytes = (((nuint)shape.ScratchSlots * (nuint)Vector<byte>.Count / CacheLine) + 2) * CacheLine;
        scratch = (byte*)NativeMemory.AlignedAlloc(scratchBytes * (nuint)crew.Size, CacheLine);
        state = (double*)NativeMemory.AlignedAlloc((nuint)checked(shape.StateRows * Items) * sizeof(double), CacheLine);
        State.Clear();
    }

    private Span<double> State => new(state, shape.StateRows * Items);

    public override void Write(int firstRow, ReadOnlySpan<double> rows) => rows.CopyTo(State[(firstRow * Items)..]);

    public override void Read(int firstRow, Span<double> rows) =>
        State.Slice(firstRow * Items, rows.Length).CopyTo(rows);

    public override void Run<TKernel>(TKernel kernel, Precision precision, int items)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(items, Items);
        if (precision == Precision.Single)
        {
            Run<TKernel, VectorSingle, VectorWords>(kernel, items);
        }
        else
        {
            Run<TKernel, VectorDouble, VectorWords>(kernel, items);
        }
    }

    public override void Dispose()
    {
        if (!isDisposed)
        {
            isDisposed = true;
            crew.Dispose();
            NativeMemory.AlignedFree(state);
            NativeMemory.AlignedFree(scratch);
        }
    }

    private void Run<TKernel, T, TWords>(TKernel kernel, int items)
        where TKernel : unmanaged, IKernel
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        // Whole cache lines of a row go to one thread, unless that would leave threads idle.
        int perLine = CacheLine / sizeof(double);
        int perTask = items >= perLine * crew.Size ? Math.Max(perLine, T.Width) : T.Width;
        crew.Run((items + perTask - 1) / perTask, (task, member) =>
        {
            fixed (double* constants = shape.Constants)
            fixed (int* integers = shape.Integers)
            {
                var own = (T*)(scratch + (scratchBytes * (nuint)member));
                for (int item = task * perTask; item < Math.Min(items, (task + 1) * perTask); item += T.Width)
                {
                    kernel.Run<T, TWords>(new Work<T>(item, Items, constants, integers, state, own));
                }
            }
        });
    }
}
