using IpmGpu.Kernels;

namespace IpmGpu.Devices;

/// <summary>Work items and their state, which stays on the device between launches.</summary>
internal abstract class Batch(int items) : IDisposable
{
    /// <summary>Items come in groups of the widest vector: 512 bits of single precision.</summary>
    public const int Group = 16;

    /// <summary>The length of a row: the items asked for, rounded up to whole groups.</summary>
    public int Items { get; } = (items + Group - 1) / Group * Group;

    /// <summary>Replaces whole rows of the state.</summary>
    public abstract void Write(int firstRow, ReadOnlySpan<double> rows);

    /// <summary>Copies out whole rows of the state, once every earlier launch has ended.</summary>
    public abstract void Read(int firstRow, Span<double> rows);

    /// <summary>Runs a kernel on the first <paramref name="items"/>, and perhaps the rest of their group.</summary>
    public abstract void Run<TKernel>(TKernel kernel, Precision precision, int items)
        where TKernel : unmanaged, IKernel;

    public double[] Read(int firstRow, int rows)
    {
        double[] values = new double[rows * Items];
        Read(firstRow, values);
        return values;
    }

    public abstract void Dispose();
}
