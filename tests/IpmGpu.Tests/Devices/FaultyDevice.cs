using IpmGpu.Devices;

namespace IpmGpu.Tests.Devices;

/// <summary>The CPU, posing as another kind of device, with every result passed through a fault.</summary>
/// <param name="fault">Takes the precision of the last launch, a row and its value.</param>
internal sealed class FaultyDevice(DeviceKind kind, string name, Func<Precision, int, double, double> fault) : Device
{
    private readonly VectorDevice cpu = new(1);

    public bool IsDisposed { get; private set; }

    public override DeviceKind Kind => kind;

    public override string Name => name;

    public override int ConcurrentItems => cpu.ConcurrentItems;

    public override int Capacity(BatchShape shape) => cpu.Capacity(shape);

    public override Batch CreateBatch(BatchShape shape, int items) =>
        new FaultyBatch(cpu.CreateBatch(shape, items), fault);

    public override void Dispose()
    {
        cpu.Dispose();
        IsDisposed = true;
    }

    private sealed class FaultyBatch(Batch inner, Func<Precision, int, double, double> fault) : Batch(inner.Items)
    {
        private Precision last;

        public override void Write(int firstRow, ReadOnlySpan<double> rows) => inner.Write(firstRow, rows);

        public override void Read(int firstRow, Span<double> rows)
        {
            inner.Read(firstRow, rows);
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i] = fault(last, firstRow + (i / Items), rows[i]);
            }
        }

        public override void Run<TKernel>(TKernel kernel, Precision precision, int items) =>
            inner.Run(kernel, last = precision, items);

        public override void Dispose() => inner.Dispose();
    }
}
