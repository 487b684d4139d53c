using System.Numerics;
using IpmGpu.Devices;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Inference.Hamiltonian;

/// <summary>Where a trajectory ended.</summary>
/// <param name="LogDensity">The target's, in double precision.</param>
/// <param name="KineticGain">The rise in kinetic energy on the way.</param>
/// <param name="Report">Gives the values to record.</param>
internal readonly record struct Proposal(double LogDensity, double KineticGain, Func<double[]> Report);

/// <summary>
/// Chains of a smooth target on a device, with a work item for each part of each. This class translates between those
/// items' rows and whole chains.
/// </summary>
internal sealed class PartChains : IDisposable
{
    private readonly SmoothProblem problem;
    private readonly Device device;
    private readonly PartLayout layout;
    private Batch batch;
    private Shear[] shears;

    public PartChains(SmoothProblem problem, Device device, int count, BlockMetric metric)
    {
        (this.problem, this.device, Count) = (problem, device, count);

        // The lanes of one vector must share their part, since parts have different data.
        int lanes = device.Kind == DeviceKind.Cpu ? Vector<float>.Count : 1;
        layout = LayoutOf(problem, (count + lanes - 1) / lanes * lanes);
        IsAccepted = new bool[count];
        (batch, shears) = (CreateBatch(metric), metric.Shears);
    }

    public int Count { get; }

    /// <summary>By chain, whether it takes its latest proposal. The device learns of it with the next move.</summary>
    public bool[] IsAccepted { get; }

    public double[][] Positions
    {
        get
        {
            double[][] kept = Read(layout.Position, Count, isSum: false);
            double[][] proposed = Read(layout.Proposal, Count, isSum: false);
            return [.. IsAccepted.Select((isAccepted, chain) => isAccepted ? proposed[chain] : kept[chain])];
        }

        set
        {
            double[] rows = new double[layout.Widest * batch.Items];
            for (int lane = 0; lane < layout.Stride; lane++)
            {
                double[] position = value[lane % value.Length];
                for (int part = 0, at = layout.Shared; part < layout.Parts; part++)
                {
                    for (int i = 0, seen = layout.Shared + problem.Parts[part].Coordinates; i < seen; i++)
                    {
                        rows[(i * batch.Items) + Item(part, lane)] = position[i < layout.Shared ? i : at++];
                    }
                }
            }

            batch.Write(layout.Position, rows);
            Array.Clear(IsAccepted);
        }
    }

    /// <summary>The buffers, with a metric's numbers if there is one.</summary>
    public static BatchShape ShapeOf(SmoothProblem problem, BlockMetric? metric = null)
    {
        PartLayout layout = LayoutOf(problem, stride: 1);
        List<int> parts = [], blocks = [], shears = [];
        List<double> constants = [.. problem.Shape.Constants, .. metric?.Constants ?? []];
        int coordinate = layout.Shared, metricAt = layout.Shared * layout.Shared;
        int shearsAt = problem.Shape.Integers.Length + (layout.Parts * PartLayout.PartFields)
            + (problem.Blocks.Count() * PartLayout.BlockFields);
        foreach (TargetPart part in problem.Parts)
        {
            int end = coordinate + part.Coordinates;
            Shear[] own = [.. (metric?.Shears ?? []).Select(shear => shear.SeenBy(layout.Shared, coordinate, end))
                .OfType<Shear>()];
            parts.AddRange(
                blocks.Count / PartLayout.BlockFields, part.Blocks.Count, coordinate, layout.Shared + part.Coordinates,
                shearsAt + shears.Count, own.Length);
            coordinate = end;
            foreach (CoordinateBlock block in part.Blocks)
            {
                blocks.AddRange(block.Dense, block.Scores, metricAt);
                metricAt += (block.Count * (layout.Shared + block.Dense)) + block.Scores;
            }

            foreach (Shear shear in own)
            {
                shears.AddRange(shear.Predictor, shear.First, shear.Multiples.Length, constants.Count);
                constants.AddRange(shear.Constants);
            }
        }

        return problem.Shape with
        {
            Constants = [.. constants],
            Integers = [.. problem.Shape.Integers, .. parts, .. blocks, .. shears],
            StateRows = layout.Rows,
            ScratchSlots = layout.ScratchSlots,
        };
    }

    /// <summary>The chains stay at the same points of the target, so new shears change their positions.</summary>
    public void SetMetric(BlockMetric metric)
    {
        double[][] positions = Positions;
        foreach (double[] position in positions)
        {
            Array.ForEach(shears, shear => shear.Apply(position, 1));
            Array.ForEach(metric.Shears, shear => shear.Apply(position, -1));
        }

        batch.Dispose();
        (batch, shears) = (CreateBatch(metric), metric.Shears);
        Positions = positions;
    }

    /// <summary>Runs a trajectory from each chain's position. With no step size, it evaluates the positions.</summary>
    public Proposal[] Move(MoveRandom random, int steps, Func<int, double> stepSize)
    {
        int items = batch.Items;
        double[] controls = new double[PartLayout.Controls * items];
        for (int chain = 0; chain < Count; chain++)
        {
            double size = stepSize(chain);
            for (int part = 0; part < layout.Parts; part++)
            {
                controls[(PartLayout.StepSize * items) + Item(part, chain)] = size;
                controls[(PartLayout.Accepted * items) + Item(part, chain)] = IsAccepted[chain] ? 1 : 0;
            }
        }

        batch.Write(0, controls);
        batch.Run(new BeginTrajectoryKernel(layout, random), Precision.Double, layout.Parts * layout.Stride);
        for (int step = 0; step <= steps; step++)
        {
            problem.Step(batch, layout, problem.Shape.Constants.Length, step, steps);
        }

        problem.End(batch, layout, steps);
        Array.Clear(IsAccepted);
        double[] rows = batch.Read(PartLayout.KineticGain, layout.Position - PartLayout.KineticGain);
        double At(int row, int part, int chain) => rows[((row - PartLayout.KineticGain) * items) + Item(part, chain)];
        double Sum(int row, int chain) => Enumerable.Range(0, layout.Parts).Sum(part => At(row, part, chain));
        double[] Report(int chain)
        {
            double[] report = new double[problem.Parts.Sum(part => part.Reported)];
            for (int part = 0, at = 0; part < layout.Parts; part++)
            {
                for (int i = 0, reported = problem.Parts[part].Reported; i < reported; i++)
                {
                    report[at++] = At(PartLayout.Report + i, part, chain);
                }
            }

            return report;
        }

        return [.. Enumerable.Range(0, Count).Select(chain => new Proposal(
            Sum(PartLayout.LogDensity, chain), Sum(PartLayout.KineticGain, chain), () => Report(chain)))];
    }

    /// <summary>Where the first chains' latest trajectories began, and the gradients there.</summary>
    public IEnumerable<(double[] Position, double[] Gradient)> Starts(int chains) =>
        Read(layout.Position, chains, isSum: false).Zip(Read(layout.Gradient, chains, isSum: true));

    /// <summary>The gradients at no more points than there are chains, which are left standing there.</summary>
    public double[][] GradientsAt(double[][] points)
    {
        Positions = points;
        problem.Step(batch, layout, problem.Shape.Constants.Length, number: 0, steps: 0);
        return Read(layout.Gradient, points.Length, isSum: true);
    }

    public void Dispose() => batch.Dispose();

    private static PartLayout LayoutOf(SmoothProblem problem, int stride) => new(
        problem.Shared,
        problem.Shared + problem.Parts.Max(part => part.Coordinates),
        problem.Parts.Count,
        stride,
        problem.Parts.Max(part => part.Reported),
        problem.Shape.ScratchSlots,
        problem.Shape.Integers.Length);

    private int Item(int part, int chain) => (part * layout.Stride) + chain;

    /// <summary>By chain, a value for each coordinate. The parts' shared rows are copies, or terms of a sum.</summary>
    private double[][] Read(int firstRow, int chains, bool isSum)
    {
        double[] rows = batch.Read(firstRow, layout.Widest);
        double[][] whole = new double[chains][];
        for (int chain = 0; chain < chains; chain++)
        {
            double[] values = whole[chain] = new double[problem.Guess.Count];
            for (int part = 0, at = layout.Shared; part < layout.Parts; part++)
            {
                int seen = layout.Shared + problem.Parts[part].Coordinates;
                for (int i = isSum || part == 0 ? 0 : layout.Shared; i < seen; i++)
                {
                    values[i < layout.Shared ? i : at++] += rows[(i * batch.Items) + Item(part, chain)];
                }
            }
        }

        return whole;
    }

    private Batch CreateBatch(BlockMetric metric) =>
        device.CreateBatch(ShapeOf(problem, metric), layout.Parts * layout.Stride);
}
