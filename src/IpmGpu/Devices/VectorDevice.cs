using System.Numerics;

namespace IpmGpu.Devices;

/// <summary>The CPU's vector lanes and cores.</summary>
internal sealed class VectorDevice(int threads) : Device
{
    private const long BatchBytes = 1L << 30;

    public override DeviceKind Kind => DeviceKind.Cpu;

    public override string Name => Describe(threads);

    public override int ConcurrentItems => threads * Vector<float>.Count;

    public static string Describe(int threads) =>
        $"{Vector<byte>.Count * 8}-bit vectors on {threads} thread{(threads == 1 ? "" : "s")}";

    public override int Capacity(BatchShape shape) =>
        (int)Math.Max(Batch.Group, BatchBytes / (sizeof(double) * Math.Max(1L, shape.StateRows)));

    public override Batch CreateBatch(BatchShape shape, int items) => new VectorBatch(shape, items, threads);

    public override void Dispose()
    {
    }
}
