using System.Runtime.InteropServices;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Removal.Simulation;

/// <summary>
/// Memory in which the host runs the kernels' formulas on one lane. That lane fuses no operations, so a seed gives
/// the same simulation on every processor.
/// </summary>
internal sealed unsafe class HostScratch : IDisposable
{
    private readonly List<nint> blocks = [];

    /// <summary>Zeroed slots that last until disposal.</summary>
    public Slots<ScalarDouble> Allocate(int count)
    {
        blocks.Add((nint)NativeMemory.AllocZeroed((nuint)count * (nuint)ScalarDouble.Pitch, sizeof(double)));
        return new((ScalarDouble*)blocks[^1]);
    }

    public Slots<ScalarDouble> Copy(ReadOnlySpan<double> values)
    {
        Slots<ScalarDouble> slots = Allocate(values.Length);
        for (int i = 0; i < values.Length; i++)
        {
            slots[i] = values[i];
        }

        return slots;
    }

    public void Dispose()
    {
        blocks.ForEach(block => NativeMemory.Free((void*)block));
        blocks.Clear();
    }
}
