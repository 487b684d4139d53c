namespace IpmGpu.Devices;

/// <summary>Something that runs kernels over batches of work items.</summary>
internal abstract class Device : IDisposable
{
    public abstract DeviceKind Kind { get; }

    public abstract string Name { get; }

    /// <summary>False for OpenCL on a CPU.</summary>
    public virtual bool IsGpu => false;

    /// <summary>The number of work items that keeps the whole device busy.</summary>
    public abstract int ConcurrentItems { get; }

    /// <summary>The most items of this shape that fit in the memory a batch may take; at least one group.</summary>
    public abstract int Capacity(BatchShape shape);

    /// <summary>A batch of at least <paramref name="items"/> items, with its state zeroed.</summary>
    public abstract Batch CreateBatch(BatchShape shape, int items);

    public abstract void Dispose();
}

/// <summary>What the kernels of a batch share, and the memory that each item needs.</summary>
internal sealed record BatchShape(double[] Constants, int[] Integers, int StateRows, int ScratchSlots);

internal enum Precision
{
    Single,
    Double,
}
