using System.Reflection;
using ILGPU;
using IpmGpu.Kernels;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Devices;

/// <summary>The one entry point that ILGPU compiles, once for each kernel and precision.</summary>
internal static class IlgpuEntry
{
    public static MethodInfo For<TKernel>(Precision precision)
        where TKernel : unmanaged, IKernel =>
        typeof(IlgpuEntry).GetMethod(nameof(Run))!.MakeGenericMethod(
            typeof(TKernel),
            precision == Precision.Single ? typeof(ScalarSingle) : typeof(ScalarDouble),
            typeof(ScalarWords));

    public static unsafe void Run<TKernel, T, TWords>(
        Index1D index,
        TKernel kernel,
        ArrayView<double> constants,
        ArrayView<int> integers,
        ArrayView<double> state,
        ArrayView<double> scratch,
        int items,
        int scratchSlots)
        where TKernel : unmanaged, IKernel
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        int item = index.X, inTile = item % Scratch.WarpTile;
        fixed (double* firstConstant = &constants[0], firstState = &state[0])
        fixed (double* tile = &scratch[(item - inTile) * scratchSlots])
        fixed (int* firstInteger = &integers[0])
        {
            kernel.Run<T, TWords>(new Work<T>(item, items, firstConstant, firstInteger, firstState, (T*)tile + inTile));
        }
    }
}
