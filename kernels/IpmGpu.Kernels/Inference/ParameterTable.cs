using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;

namespace IpmGpu.Kernels.Inference;

/// <summary>
/// Where a model's parameters are described, parents before their children, and where their values go.
/// </summary>
internal readonly unsafe struct ParameterTable(int count, int related, int integersAt, int constantsAt, int scratchAt)
{
    // A parameter's integers.
    public const int Kind = 0;
    public const int Coordinate = 1;
    public const int FirstParent = 2;
    public const int SecondParent = 3;
    public const int Bounds = 4;
    public const int Link = 5;
    public const int LinkedShape = 6;
    public const int IntegerFields = 7;

    // A parameter's constants.
    public const int First = 0;
    public const int Second = 1;
    public const int Lower = 2;
    public const int Upper = 3;
    public const int LogKnee = 4;
    public const int LogCeiling = 5;
    public const int ConstantFields = 6;

    /// <summary>
    /// Scratch for each parameter: its value, its log, the density's derivatives in both, and its prior's derivatives
    /// in its two parents.
    /// </summary>
    public const int ScratchFields = 6;

    public readonly int Count = count;

    /// <summary>No parameter from this one on has parents or a link, so the passes in order can stop there.</summary>
    public readonly int Related = related;

    private readonly int integersAt = integersAt;
    private readonly int constantsAt = constantsAt;
    private readonly int scratchAt = scratchAt;

    [MethodImpl(Inline.Always)]
    public int* Integers<T>(in KernelContext<T> work, int parameter)
        where T : unmanaged, ILanes<T> => work.Integers + integersAt + (parameter * IntegerFields);

    [MethodImpl(Inline.Always)]
    public double* Constants<T>(in KernelContext<T> work, int parameter)
        where T : unmanaged, ILanes<T> => work.Constants + constantsAt + (parameter * ConstantFields);

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> Values<T>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T> => work.Scratch + scratchAt;

    /// <summary>Kept apart from the values, which can lie far below the smallest floating-point number.</summary>
    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> Logs<T>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T> => work.Scratch + (scratchAt + Count);

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> ValueGradients<T>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T> => work.Scratch + (scratchAt + (2 * Count));

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> LogGradients<T>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T> => work.Scratch + (scratchAt + (3 * Count));

    [MethodImpl(Inline.Always)]
    public ScratchSpan<T> ParentGradients<T>(in KernelContext<T> work, int parameter)
        where T : unmanaged, ILanes<T> => work.Scratch + (scratchAt + (4 * Count) + (2 * parameter));
}

internal enum Bounds
{
    None,
    Lower,
    Both,
}

/// <summary>How a coordinate depends on the parents of a hierarchy, to keep its scale steady as they change.</summary>
internal enum CoordinateLink
{
    None,

    /// <summary>The hierarchy's rate is measured against its shape, since data fix their ratio.</summary>
    Rate,

    /// <summary>
    /// A gamma's member is measured by its log. That is stretched by 1 / shape below a knee, where only the prior acts
    /// on it. Above a ceiling it is measured by its value, since the log would make a steep wall of its effects.
    /// </summary>
    Member,

    /// <summary>
    /// A normal's member is measured in the spread left to it by its parents and by data that resolve about a knee:
    /// non-centred while the parents' spread is the smaller, and centred once it is the larger.
    /// </summary>
    Spread,
}
