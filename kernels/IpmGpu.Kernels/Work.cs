using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels;

/// <summary>The memory that a kernel sees while it handles one group of lanes.</summary>
internal readonly unsafe struct Work<T>(
    int item, int items, double* constants, int* integers, double* state, T* scratch)
    where T : unmanaged, ILanes<T>
{
    /// <summary>The first lane's position in the batch.</summary>
    public readonly int Item = item;

    /// <summary>Numbers shared by all items.</summary>
    public readonly double* Constants = constants;

    /// <summary>Counts and indices shared by all items.</summary>
    public readonly int* Integers = integers;

    public readonly Slots<T> Scratch = new(scratch);

    private readonly int items = items;
    private readonly double* state = state + item;

    /// <summary>Reads a row of the state, which holds one value for each item and lasts between launches.</summary>
    [MethodImpl(Inline.Always)]
    public T Read(int row) => T.Load(state + (row * items));

    /// <summary>Reads the values of the items <paramref name="offset"/> further on.</summary>
    [MethodImpl(Inline.Always)]
    public T Read(int row, int offset) => T.Load(state + ((row * items) + offset));

    [MethodImpl(Inline.Always)]
    public void Write(int row, T value) => T.Store(state + (row * items), value);
}
