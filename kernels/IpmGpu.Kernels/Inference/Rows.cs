using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Inference;

/// <summary>Copies runs of rows between a batch's state and scratch.</summary>
internal static class Rows
{
    [MethodImpl(Inline.Never)]
    public static void Read<T>(in Work<T> work, int firstRow, int count, Slots<T> target)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < count; i++)
        {
            target[i] = work.Read(firstRow + i);
        }
    }

    [MethodImpl(Inline.Never)]
    public static void Write<T>(in Work<T> work, int firstRow, int count, Slots<T> source)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < count; i++)
        {
            work.Write(firstRow + i, source[i]);
        }
    }

    /// <summary>Writes only the lanes in <paramref name="mask"/>.</summary>
    [MethodImpl(Inline.Never)]
    public static void Write<T>(in Work<T> work, int firstRow, int count, Slots<T> source, T mask)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < count; i++)
        {
            work.Write(firstRow + i, T.Select(mask, source[i], work.Read(firstRow + i)));
        }
    }
}
