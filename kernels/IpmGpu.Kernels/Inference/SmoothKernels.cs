using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Random;

namespace IpmGpu.Kernels.Inference;

// Hamiltonian Monte Carlo (Neal 2011) for a smooth target whose parts run side by side. A work item is one part of one
// chain. Each keeps its own copy of the shared coordinates, and one launch takes one leapfrog step: it first adds up
// the forces on the shared coordinates that all parts left in the launch before. The copies never differ, because
// every part adds the same numbers in the same order.

/// <summary>
/// Where the values of one part of a chain lie. A batch holds all chains' first parts, then their second.
/// </summary>
/// <param name="shared">The coordinates that all parts share.</param>
/// <param name="widest">The most coordinates that a part sees, the shared ones included.</param>
/// <param name="parts">The number of parts.</param>
/// <param name="stride">The items from a chain's part to its next.</param>
/// <param name="reported">The most values that a part reports.</param>
/// <param name="targetSlots">The scratch that the target uses; the sampler's own follows it.</param>
/// <param name="tablesAt">Where the table of parts starts in the integers. The table of blocks follows it.</param>
internal readonly unsafe struct PartLayout(
    int shared, int widest, int parts, int stride, int reported, int targetSlots, int tablesAt)
{
    // Rows that the host sets before a move: its step size, and 1 if the last proposal was accepted.
    public const int StepSize = 0;
    public const int Accepted = 1;
    public const int Controls = 2;

    // Rows that the host reads after a move. The report follows them.
    public const int KineticGain = 2;
    public const int LogDensity = 3;
    public const int Report = 4;

    // A part's integers. The third numbers its own coordinates among the chain's, to address their random numbers.
    public const int FirstBlock = 0;
    public const int Blocks = 1;
    public const int FirstCoordinate = 2;
    public const int Coordinates = 3;
    public const int ShearsAt = 4;
    public const int Shears = 5;
    public const int PartFields = 6;

    // A block's integers.
    public const int Dense = 0;
    public const int Scores = 1;
    public const int MetricAt = 2;
    public const int BlockFields = 3;

    public readonly int Shared = shared;
    public readonly int Widest = widest;
    public readonly int Parts = parts;
    public readonly int Stride = stride;
    public readonly int Reported = reported;
    public readonly int TargetSlots = targetSlots;
    private readonly int tablesAt = tablesAt;

    public int Position => Report + Reported;

    /// <summary>The part's gradient where the latest trajectory began.</summary>
    public int Gradient => Position + Widest;

    public int Proposal => Gradient + Widest;

    public int Momentum => Proposal + Widest;

    public int Rows => Momentum + Widest + (2 * Shared);

    public int ScratchSlots => TargetSlots + (4 * Widest);

    /// <summary>The part's force on the shared momenta. Steps take turns with two sets of rows.</summary>
    [MethodImpl(Inline.Always)]
    public int SharedForce(int step) => Momentum + Widest + ((step & 1) * Shared);

    [MethodImpl(Inline.Always)]
    public int* Part<T>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T> => work.Integers + tablesAt + (work.Item / Stride * PartFields);

    [MethodImpl(Inline.Always)]
    public int* Block<T>(in KernelContext<T> work, int block)
        where T : unmanaged, ILanes<T> => work.Integers + tablesAt + (Parts * PartFields) + (block * BlockFields);

    /// <summary>Adds to the shared momenta all parts' forces from a step, acting for a time.</summary>
    [MethodImpl(Inline.Never)]
    public void KickShared<T>(in KernelContext<T> work, int step, T time, ScratchSpan<T> momentum)
        where T : unmanaged, ILanes<T>
    {
        int first = -(work.Item / Stride) * Stride;
        for (int i = Group<T>.Rank; i < Shared; i += Group<T>.Size)
        {
            T force = 0;
            for (int part = 0; part < Parts; part++)
            {
                force += work.Read(SharedForce(step) + i, first + (part * Stride));
            }

            momentum[i] = T.MulAdd(force, time, momentum[i]);
        }
    }
}

/// <summary>Begins a move: keeps the last proposal if it was accepted, and draws the momentum afresh.</summary>
internal readonly unsafe struct BeginTrajectoryKernel(PartLayout layout, MoveRandom random) : IKernel
{
    private readonly PartLayout layout = layout;
    private readonly MoveRandom random = random;

    public static int Threads => Scratch.WarpTile;

    public void Run<T, TWords>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        int* part = layout.Part(work);
        int count = part[PartLayout.Coordinates];
        T isAccepted = work.Read(PartLayout.Accepted) > 0;
        for (int i = Group<T>.Rank; i < count; i += Group<T>.Size)
        {
            int row = layout.Position + i;
            work.Write(row, T.Select(isAccepted, work.Read(layout.Proposal + i), work.Read(row)));
        }

        T shared = Draw<T, TWords>(work, 0, layout.Shared, 0);
        T own = Draw<T, TWords>(work, layout.Shared, count, part[PartLayout.FirstCoordinate] - layout.Shared);
        work.Write(PartLayout.KineticGain, -0.5 * (work.Item < layout.Stride ? shared + own : own));
    }

    /// <summary>Returns the sum of the squares.</summary>
    [MethodImpl(Inline.Never)]
    private T Draw<T, TWords>(in KernelContext<T> work, int from, int to, int address)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        T squares = 0;
        for (int i = from + (2 * Group<T>.Rank); i < to; i += 2 * Group<T>.Size)
        {
            PhiloxBlock<TWords> bits =
                random.Bits<T, TWords>(work.Item % layout.Stride, MoveRandom.Momentum, address + i);
            T first = Variates<T, TWords>.NormalPair(bits, out T second);
            work.Write(layout.Momentum + i, first);
            squares = T.MulAdd(first, first, squares);
            if (i + 1 < to)
            {
                work.Write(layout.Momentum + i + 1, second);
                squares = T.MulAdd(second, second, squares);
            }
        }

        return Group<T>.Sum(work, squares);
    }
}

/// <summary>
/// One leapfrog step. Any force that depends on position alone gives a reversible map that keeps volume, so this
/// kernel may run in single precision without changing what is sampled.
/// </summary>
/// <param name="step">Step 0 only evaluates the gradient at the start, and gives the first half kick.</param>
/// <param name="steps">The number of the last step.</param>
/// <param name="metricAt">Where the metric starts in the constants.</param>
internal readonly unsafe struct PartStepKernel<TTarget>(
    TTarget target, PartLayout layout, int metricAt, int step, int steps) : IKernel
    where TTarget : unmanaged, ISmoothTarget
{
    private readonly TTarget target = target;
    private readonly PartLayout layout = layout;
    private readonly int metricAt = metricAt;
    private readonly int step = step;
    private readonly int steps = steps;

    public static int Threads => TTarget.Threads;

    public void Run<T, TWords>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        int count = layout.Part(work)[PartLayout.Coordinates];
        ScratchSpan<T> position = work.Scratch + layout.TargetSlots, momentum = position + layout.Widest;
        ScratchSpan<T> gradient = momentum + layout.Widest, change = gradient + layout.Widest;
        T size = work.Read(PartLayout.StepSize);
        RowCopy.Read(work, step == 0 ? layout.Position : layout.Proposal, count, position);
        RowCopy.Read(work, layout.Momentum, count, momentum);
        if (step > 0)
        {
            layout.KickShared(work, step - 1, step == 1 ? 0.5 * size : size, momentum);
            Velocity(work, momentum, change);
            AddScaled(position, change, size, count);
        }

        RowCopy.Write(work, layout.Proposal, count, position);
        Shears<T>.Apply(work, layout.Part(work), position);
        target.Gradient(work, work.Item / layout.Stride, position, gradient);
        Shears<T>.Reverse(work, layout.Part(work), position, gradient);
        if (step == 0)
        {
            RowCopy.Write(work, layout.Gradient, count, gradient);
        }

        Force(work, gradient, change);
        T time = step == 0 || step == steps ? 0.5 * size : size;
        AddScaled(momentum + layout.Shared, change + layout.Shared, time, count - layout.Shared);
        Group<T>.Barrier();
        RowCopy.Write(work, layout.SharedForce(step), layout.Shared, change);
        RowCopy.Write(work, layout.Momentum, count, momentum);
    }

    [MethodImpl(Inline.Always)]
    private static void AddScaled<T>(ScratchSpan<T> target, ScratchSpan<T> source, T scale, int count)
        where T : unmanaged, ILanes<T>
    {
        for (int i = Group<T>.Rank; i < count; i += Group<T>.Size)
        {
            target[i] = T.MulAdd(source[i], scale, target[i]);
        }
    }

    /// <summary>Adds to the target the product of a matrix, stored row by row, and the source.</summary>
    [MethodImpl(Inline.Never)]
    private static void AddProduct<T>(
        double* matrix, int rows, int columns, ScratchSpan<T> source, ScratchSpan<T> target)
        where T : unmanaged, ILanes<T>
    {
        Group<T>.Barrier();
        for (int i = Group<T>.Rank; i < rows; i += Group<T>.Size)
        {
            target[i] += source.Dot(matrix + (i * columns), 1, columns);
        }

        Group<T>.Barrier();
    }

    /// <summary>The same with the matrix transposed.</summary>
    [MethodImpl(Inline.Never)]
    private static void AddTransposed<T>(
        double* matrix, int rows, int columns, ScratchSpan<T> source, ScratchSpan<T> target)
        where T : unmanaged, ILanes<T>
    {
        Group<T>.Barrier();
        for (int j = Group<T>.Rank; j < columns; j += Group<T>.Size)
        {
            target[j] += source.Dot(matrix + j, columns, rows);
        }

        Group<T>.Barrier();
    }

    /// <summary>
    /// Multiplies the momentum by a square root of the metric. A block's coordinates follow the shared ones, and its
    /// scores follow both, by linear regressions. Each has a root of its own for what those leave.
    /// </summary>
    [MethodImpl(Inline.Never)]
    private void Velocity<T>(in KernelContext<T> work, ScratchSpan<T> momentum, ScratchSpan<T> velocity)
        where T : unmanaged, ILanes<T>
    {
        int* part = layout.Part(work);
        int shared = layout.Shared, at = shared;
        velocity.Fill(0, part[PartLayout.Coordinates]);
        AddProduct(work.Constants + metricAt, shared, shared, momentum, velocity);
        for (int b = 0; b < part[PartLayout.Blocks]; b++)
        {
            int* fields = layout.Block(work, part[PartLayout.FirstBlock] + b);
            var block = new BlockConstants(work.Constants + metricAt, fields, shared);
            ScratchSpan<T> dense = velocity + at, scores = dense + block.Dense;
            AddProduct(block.Root, block.Dense, block.Dense, momentum + at, dense);
            AddProduct(block.DenseOnShared, block.Dense, shared, velocity, dense);
            at += block.Dense;
            for (int i = Group<T>.Rank; i < block.Scores; i += Group<T>.Size)
            {
                scores[i] = block.Scales[i] * momentum[at + i];
            }

            at += block.Scores;
            AddProduct(block.ScoresOnShared, block.Scores, shared, velocity, scores);
            AddProduct(block.ScoresOnDense, block.Scores, block.Dense, dense, scores);
        }
    }

    /// <summary>Multiplies the gradient, which it overwrites, by the transpose of the same root.</summary>
    [MethodImpl(Inline.Never)]
    private void Force<T>(in KernelContext<T> work, ScratchSpan<T> gradient, ScratchSpan<T> force)
        where T : unmanaged, ILanes<T>
    {
        int* part = layout.Part(work);
        int shared = layout.Shared, at = shared;
        force.Fill(0, part[PartLayout.Coordinates]);
        for (int b = 0; b < part[PartLayout.Blocks]; b++)
        {
            int* fields = layout.Block(work, part[PartLayout.FirstBlock] + b);
            var block = new BlockConstants(work.Constants + metricAt, fields, shared);
            ScratchSpan<T> dense = gradient + at, scores = dense + block.Dense;
            AddTransposed(block.ScoresOnShared, block.Scores, shared, scores, gradient);
            AddTransposed(block.ScoresOnDense, block.Scores, block.Dense, scores, dense);
            AddTransposed(block.DenseOnShared, block.Dense, shared, dense, gradient);
            AddTransposed(block.Root, block.Dense, block.Dense, dense, force + at);
            at += block.Dense;
            for (int i = Group<T>.Rank; i < block.Scores; i += Group<T>.Size)
            {
                force[at + i] = block.Scales[i] * scores[i];
            }

            at += block.Scores;
        }

        AddTransposed(work.Constants + metricAt, shared, shared, gradient, force);
    }
}

/// <summary>One block's part of the metric, in the order in which the constants hold it.</summary>
internal readonly unsafe struct BlockConstants
{
    public readonly int Dense;
    public readonly int Scores;
    public readonly double* Root;
    public readonly double* DenseOnShared;
    public readonly double* Scales;
    public readonly double* ScoresOnShared;
    public readonly double* ScoresOnDense;

    [MethodImpl(Inline.Always)]
    public BlockConstants(double* metric, int* fields, int shared)
    {
        Dense = fields[PartLayout.Dense];
        Scores = fields[PartLayout.Scores];
        Root = metric + fields[PartLayout.MetricAt];
        DenseOnShared = Root + (Dense * Dense);
        Scales = DenseOnShared + (Dense * shared);
        ScoresOnShared = Scales + Scores;
        ScoresOnDense = ScoresOnShared + (Scores * shared);
    }
}

/// <summary>Ends a trajectory, in double precision: gives the host each part's share of the change in energy.</summary>
internal readonly unsafe struct EndTrajectoryKernel<TTarget>(TTarget target, PartLayout layout, int steps) : IKernel
    where TTarget : unmanaged, ISmoothTarget
{
    private readonly TTarget target = target;
    private readonly PartLayout layout = layout;
    private readonly int steps = steps;

    public static int Threads => TTarget.Threads;

    public void Run<T, TWords>(in KernelContext<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        int part = work.Item / layout.Stride, count = layout.Part(work)[PartLayout.Coordinates];
        ScratchSpan<T> position = work.Scratch + layout.TargetSlots, momentum = position + layout.Widest;
        RowCopy.Read(work, layout.Proposal, count, position);
        RowCopy.Read(work, layout.Momentum, count, momentum);
        layout.KickShared(work, steps, 0.5 * work.Read(PartLayout.StepSize), momentum);
        Shears<T>.Apply(work, layout.Part(work), position);
        T squares = 0;
        for (int i = (part == 0 ? 0 : layout.Shared) + Group<T>.Rank; i < count; i += Group<T>.Size)
        {
            squares = T.MulAdd(momentum[i], momentum[i], squares);
        }

        T gain = T.MulAdd(squares, 0.5, Group<T>.Once(work.Read(PartLayout.KineticGain)));
        work.Write(PartLayout.KineticGain, Group<T>.Sum(work, gain));
        work.Write(PartLayout.LogDensity, target.LogDensity(work, part, position, PartLayout.Report));
    }
}
