using System.Diagnostics;
using IpmGpu.Devices;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Inference.Sampling;

/// <summary>Rows read from or written to a batch: one value for each chain.</summary>
internal readonly record struct ChainRows(double[] Values, int RowLength, int FirstRow)
{
    public ref double this[int row, int chain] => ref Values[((row - FirstRow) * RowLength) + chain];

    public double[] Column(int chain, int count)
    {
        double[] column = new double[count];
        for (int i = 0; i < count; i++)
        {
            column[i] = Values[(i * RowLength) + chain];
        }

        return column;
    }
}

/// <summary>A batch of chains on a device, and the Hamiltonian move that they all make together.</summary>
internal sealed class Chains : IDisposable
{
    // Windows resets a GPU that spends two seconds in one launch.
    private const double LaunchSeconds = 0.1;

    private readonly SamplingProblem problem;
    private readonly Device device;
    private Batch batch;
    private Whitening whitening;
    private int stepsPerLaunch = 1;

    public Chains(SamplingProblem problem, Device device, int count, Metric metric)
    {
        this.problem = problem;
        this.device = device;
        Count = count;
        batch = CreateBatch(metric);
    }

    public int Count { get; }

    public ChainLayout Layout => problem.Layout;

    /// <summary>All that a chain carries from one move to the next.</summary>
    public double[] Saved
    {
        get => batch.Read(ChainLayout.Exact, Layout.Carried);
        set => batch.Write(ChainLayout.Exact, value);
    }

    /// <summary>The most chains that fit on a device.</summary>
    public static int Capacity(SamplingProblem problem, Device device) => device.Capacity(ShapeOf(problem));

    public void SetMetric(Metric metric)
    {
        double[] saved = Saved;
        batch.Dispose();
        batch = CreateBatch(metric);
        Saved = saved;
    }

    public ChainRows NewRows(int firstRow, int count) => new(new double[count * batch.Items], batch.Items, firstRow);

    public ChainRows Read(int firstRow, int count) => new(batch.Read(firstRow, count), batch.Items, firstRow);

    public void Write(ChainRows rows) => batch.Write(rows.FirstRow, rows.Values);

    /// <summary>Puts the chains at new positions, whose exact density is not yet known.</summary>
    public void Place(Func<int, IReadOnlyList<double>> position)
    {
        ChainRows rows = NewRows(0, Layout.Report);
        for (int chain = 0; chain < Count; chain++)
        {
            rows[ChainLayout.Power, chain] = 1;
            rows[ChainLayout.WallForce, chain] = 1;
            rows[ChainLayout.Exact, chain] = LogDensity.Impossible;
            foreach ((int i, double coordinate) in position(chain).Index())
            {
                rows[ChainLayout.Position + i, chain] = coordinate;
            }
        }

        Write(rows);
    }

    /// <summary>Gives some chains the states of others.</summary>
    public void Copy(IEnumerable<(int From, int To)> pairs)
    {
        ChainRows rows = Read(ChainLayout.Exact, Layout.Carried);
        foreach ((int from, int to) in pairs)
        {
            for (int row = ChainLayout.Exact; row < ChainLayout.Exact + Layout.Carried; row++)
            {
                rows[row, to] = rows[row, from];
            }
        }

        Write(rows);
    }

    /// <summary>Evaluates the surrogate and its gradient where the chains stand.</summary>
    public void EvaluateSurrogate(double softness) => problem.Leapfrog(batch, Count, whitening, softness, 0..0);

    /// <summary>One trajectory and its acceptance, under the controls last written. Returns the outcome rows.</summary>
    public ChainRows Move(MoveRandom random, int steps, double softness, double hottestPower, double persistence = 0)
    {
        batch.Run(new MomentumKernel(Layout, random, persistence), Precision.Double, Count);
        long started = Stopwatch.GetTimestamp();
        int done = 0;
        do
        {
            int next = Math.Min(steps, done + stepsPerLaunch);
            problem.Leapfrog(batch, Count, whitening, softness, done..next);
            done = next;
        }
        while (done < steps);

        problem.Judge(batch, Count, hottestPower, random);
        ChainRows outcomes = Read(ChainLayout.Acceptance, ChainLayout.Outcomes);

        // How a trajectory is cut into launches does not change it.
        double stepSeconds = Stopwatch.GetElapsedTime(started).TotalSeconds / (steps + 1);
        stepsPerLaunch = (int)Math.Clamp(LaunchSeconds / stepSeconds, 1, 1 << 16);
        return outcomes;
    }

    /// <summary>Exchanges states as the partner row says.</summary>
    public void Swap(ChainRows partners, int ladders)
    {
        Write(partners);
        batch.Run(new SwapKernel(Layout, ladders, SwapPhase.Fetch), Precision.Double, Count);
        batch.Run(new SwapKernel(Layout, ladders, SwapPhase.Settle), Precision.Double, Count);
    }

    public void Dispose() => batch.Dispose();

    private static BatchShape ShapeOf(SamplingProblem problem) =>
        problem.Shape with { StateRows = problem.Layout.Rows, ScratchSlots = problem.Layout.ScratchSlots };

    private Batch CreateBatch(Metric metric)
    {
        whitening = new Whitening(problem.Shape.Constants.Length, metric.Root.RowCount, problem.Dimensions);
        return device.CreateBatch(
            ShapeOf(problem) with
            {
                // The references, which are half the chains, do most of the work and must reach every thread.
                PrefersWideVectors = Count >= 4 * device.ConcurrentItems,
                Constants =
                [
                    .. problem.Shape.Constants,
                    .. metric.Root.ToRowMajorArray(),
                    .. metric.Root.ToColumnMajorArray(),
                    .. metric.Scales,
                ],
            },
            Count);
    }
}
