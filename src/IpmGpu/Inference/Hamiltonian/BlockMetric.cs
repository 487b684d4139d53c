using IpmGpu.Inference.Sampling;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Inference.Hamiltonian;

/// <summary>
/// The shape of the proposals, for blocks that are independent given some shared coordinates. Such a target's
/// curvature is an arrow: a square for each block, and a border for the shared coordinates. So its inverse needs only a
/// regression of each block on the shared coordinates, and a covariance for what each regression leaves, and its cost
/// grows in proportion to the blocks. A hierarchy has no useful mode, so the curvature is averaged over the chains'
/// own positions.
/// </summary>
/// <param name="Shared">For the shared coordinates, when the blocks follow them.</param>
/// <param name="Blocks">In the order of the coordinates.</param>
internal sealed record BlockMetric(Metric Shared, IReadOnlyList<MetricBlock> Blocks)
{
    /// <summary>Large beside the rounding of single precision, and small beside any coordinate's scale.</summary>
    private const double Nudge = 0.01;

    /// <summary>A score's curvature should be near 1, so a much smaller estimate is noise.</summary>
    private const double LeastScoreCurvature = 0.25;

    /// <summary>The curved parts of the regressions, one for each of the problem's rates.</summary>
    public Shear[] Shears { get; init; } = [];

    /// <summary>The target's largest standard deviation in any direction, in units of the proposals'.</summary>
    public double Widest => Blocks.Select(block => block.Own.Widest).Append(Shared.Widest).Max();

    /// <summary>In the order in which the kernels read them.</summary>
    public IEnumerable<double> Constants => Shared.Root.ToRowMajorArray().Concat(Blocks.SelectMany(block => (double[])
    [
        .. block.Own.Root.ToRowMajorArray(), .. block.DenseOnShared.ToRowMajorArray(), .. block.Own.Scales,
        .. block.ScoresOnShared.ToRowMajorArray(), .. block.ScoresOnDense.ToRowMajorArray(),
    ]));

    public static BlockMetric Identity(SmoothProblem problem)
    {
        int shared = problem.Shared;
        BlockMetric metric = new(Metric.Identity(shared, shared), [.. problem.Blocks.Select(block => new MetricBlock(
            Metric.Identity(block.Dense, block.Count),
            CreateMatrix.Dense<double>(block.Dense, shared),
            CreateMatrix.Dense<double>(block.Scores, shared),
            CreateMatrix.Dense<double>(block.Scores, block.Dense)))]);
        return metric with { Shears = Shear.Along(problem, metric, []) };
    }

    /// <summary>
    /// The normal approximation with the mean curvature at some points, by differences of gradients. The same
    /// coordinate of every block is moved at once, so the number of gradients does not grow with the blocks.
    /// </summary>
    public static BlockMetric FromCurvature(
        SmoothProblem problem, double[][] points, Func<double[][], double[][]> gradientsAt)
    {
        int shared = problem.Shared, next = shared;
        (CoordinateBlock Size, int At)[] blocks =
            [.. problem.Blocks.Select(block => (block, (next += block.Count) - block.Count))];
        double[][] before = gradientsAt(points);
        double[] Response(IEnumerable<int> moved) => MeanResponse(points, before, [.. moved], gradientsAt);
        double[][] toShared = [.. Enumerable.Range(0, shared).Select(i => Response([i]))];
        double[][] toDense = [.. Enumerable.Range(0, blocks.Select(block => block.Size.Dense).DefaultIfEmpty().Max())
            .Select(i => Response(blocks.Where(block => i < block.Size.Dense).Select(block => block.At + i)))];
        double[] toScores = Response(blocks.SelectMany(b => Enumerable.Range(b.At + b.Size.Dense, b.Size.Scores)));

        // Eliminates each block's scores, then its dense coordinates, leaving Schur's complement.
        static Matrix<double> Rows(double[][] columns, int first, int rows, int count) =>
            CreateMatrix.Dense<double>(rows, count, (i, j) => columns[j][first + i]);
        Matrix<double> curvature = Rows(toShared, 0, shared, shared);
        List<MetricBlock> metrics = [];
        foreach (((int dense, int scores), int at) in blocks)
        {
            double[] stiffness =
                Array.ConvertAll(toScores[(at + dense)..(at + dense + scores)], x => Math.Max(x, LeastScoreCurvature));
            Matrix<double> scoresShared = Rows(toShared, at + dense, scores, shared);
            Matrix<double> scoresDense = Rows(toDense, at + dense, scores, dense);
            Matrix<double> own = Rows(toDense, at, dense, dense), border = Rows(toShared, at, dense, shared);
            Matrix<double> onShared = scoresShared, onDense = scoresDense;
            if (scores > 0)
            {
                onShared = scoresShared.MapIndexed((i, _, x) => -x / stiffness[i]);
                onDense = scoresDense.MapIndexed((i, _, x) => -x / stiffness[i]);
                own += scoresDense.TransposeThisAndMultiply(onDense);
                border += scoresDense.TransposeThisAndMultiply(onShared);
                curvature += scoresShared.TransposeThisAndMultiply(onShared);
            }

            double[] scales = Array.ConvertAll(stiffness, x => 1 / Math.Sqrt(x));
            Metric metric = Metric.FromCurvature(own, dense) with { Scales = scales };
            Matrix<double> following = -metric.Root * metric.Root.TransposeThisAndMultiply(border);
            curvature += border.TransposeThisAndMultiply(following);
            metrics.Add(new(metric, following, onShared, onDense));
        }

        return new(Metric.FromCurvature(curvature, shared), metrics);
    }

    /// <summary>The same covariances, with the regressions of another metric.</summary>
    public BlockMetric Following(BlockMetric other) => other with
    {
        Shared = Shared,
        Blocks = [.. Blocks.Zip(other.Blocks, (own, newer) => newer with { Own = own.Own })],
    };

    public BlockMetric Transfer(CheckpointSerializer serializer)
    {
        Matrix<double> Of(Matrix<double> matrix)
        {
            double[] values = matrix.ToColumnMajorArray();
            serializer.Values<double>(values);
            return CreateMatrix.Dense(matrix.RowCount, matrix.ColumnCount, values);
        }

        Metric OfMetric(Metric metric)
        {
            double[] numbers = [metric.Widest, .. metric.Scales];
            serializer.Values<double>(numbers);
            return new(Of(metric.Root), numbers[1..], numbers[0]);
        }

        return new(OfMetric(Shared), [.. Blocks.Select(block => new MetricBlock(
            OfMetric(block.Own), Of(block.DenseOnShared), Of(block.ScoresOnShared), Of(block.ScoresOnDense)))])
        {
            Shears = [.. Shears.Select(shear => shear.Transfer(serializer))],
        };
    }

    /// <summary>How the negated gradient changes, for each unit by which some coordinates rise together.</summary>
    private static double[] MeanResponse(
        double[][] points, double[][] before, int[] moved, Func<double[][], double[][]> gradientsAt)
    {
        double[] sum = new double[points[0].Length];
        if (moved.Length == 0)
        {
            return sum;
        }

        // Half the points move the other way, which cancels most of a one-sided difference's error.
        static double NudgeOf(int chain) => chain % 2 == 0 ? Nudge : -Nudge;
        double[][] nudged = [.. points.Select(point => (double[])point.Clone())];
        foreach ((int chain, double[] point) in nudged.Index())
        {
            Array.ForEach(moved, i => point[i] += NudgeOf(chain));
        }

        double[][] after = gradientsAt(nudged);
        int[] sound = [.. Enumerable.Range(0, points.Length)
            .Where(chain => double.IsFinite(before[chain].Sum() + after[chain].Sum()))];
        foreach (int chain in sound)
        {
            double weight = 1 / (NudgeOf(chain) * sound.Length);
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] += weight * (before[chain][i] - after[chain][i]);
            }
        }

        return sum;
    }
}

/// <summary>One block's part of a <see cref="BlockMetric"/>.</summary>
/// <param name="Own">For what the regressions leave.</param>
/// <param name="DenseOnShared">How far each dense coordinate moves with each shared one.</param>
/// <param name="ScoresOnShared">The same for the scores, while the dense coordinates stand still.</param>
/// <param name="ScoresOnDense">How far each score moves with each dense coordinate.</param>
internal sealed record MetricBlock(
    Metric Own, Matrix<double> DenseOnShared, Matrix<double> ScoresOnShared, Matrix<double> ScoresOnDense);

/// <summary>Learns a block metric's covariances from draws and their gradients, for its own regressions.</summary>
internal sealed class BlockMetricEstimator(SmoothProblem problem)
{
    private readonly MetricEstimator shared = new(problem.Shared, problem.Shared);

    private readonly MetricEstimator[] blocks =
        [.. problem.Blocks.Select(block => new MetricEstimator(block.Dense, block.Count))];

    public void Add(BlockMetric metric, double[] position, double[] gradient)
    {
        if (!double.IsFinite(gradient.Sum()))
        {
            return;
        }

        int at = metric.Shared.Root.RowCount;
        double[] common = position[..at], commonGradient = gradient[..at];
        foreach ((MetricBlock block, MetricEstimator estimator) in metric.Blocks.Zip(blocks))
        {
            int dense = block.DenseOnShared.RowCount, end = at + dense + block.ScoresOnDense.RowCount;
            double[] residual = position[at..end], own = gradient[at..end];
            Regress(block.ScoresOnShared, common, residual.AsSpan(dense), own.AsSpan(dense), commonGradient);
            Regress(block.ScoresOnDense, position.AsSpan(at, dense), residual.AsSpan(dense), own.AsSpan(dense), own);
            Regress(block.DenseOnShared, common, residual, own, commonGradient);
            estimator.Add(residual, own);
            at = end;
        }

        shared.Add(common, commonGradient);
    }

    /// <summary>The new metric. Forgets the draws that it was made from.</summary>
    public BlockMetric Take(BlockMetric previous) => previous with
    {
        Shared = shared.Take(previous.Shared),
        Blocks = [.. previous.Blocks.Zip(blocks, (block, estimator) => block with { Own = estimator.Take(block.Own) })],
    };

    public void Transfer(CheckpointSerializer serializer)
    {
        shared.Transfer(serializer);
        Array.ForEach(blocks, block => block.Transfer(serializer));
    }

    /// <summary>Takes a regression from some positions, and passes their gradients on to the predictors'.</summary>
    private static void Regress(
        Matrix<double> slopes, ReadOnlySpan<double> predictors, Span<double> residuals, ReadOnlySpan<double> gradients,
        Span<double> predictorGradients)
    {
        double[] entries = slopes.AsColumnMajorArray();
        for (int j = 0, rows = slopes.RowCount; j < slopes.ColumnCount; j++)
        {
            double sum = 0;
            for (int i = 0; i < rows; i++)
            {
                residuals[i] -= entries[(j * rows) + i] * predictors[j];
                sum += entries[(j * rows) + i] * gradients[i];
            }

            predictorGradients[j] += sum;
        }
    }
}
