using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels;

/// <summary>A computation that any device can run over a batch. The struct's fields are its arguments.</summary>
internal interface IKernel
{
    void Run<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>;
}
