using IpmGpu.Inference.Sampling;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Inference.Hamiltonian;

/// <summary>
/// A coordinate that is the log of a rate, where the other coordinates make up for the rate itself. They follow it as
/// log(1 + exp(direction (coordinate - knee))), which is a curved ridge. This shapes the sampling, not the posterior.
/// </summary>
/// <param name="Coordinate">A shared one, which all may follow, or a block's dense one, which that block may.</param>
/// <param name="Direction">1, or -1 for the log of the rate's reciprocal.</param>
/// <param name="Knee">Where the rate becomes so large that the others follow only its log.</param>
internal readonly record struct LogRate(int Coordinate, double Direction, double Knee);

/// <summary>
/// Straightens the ridge of one <see cref="LogRate"/>, as <see cref="Shears{T}"/> applies it. A straight regression
/// errs a little for each follower, but with thousands of them the errors make the ridge slow to travel.
/// </summary>
/// <param name="Predictor">The rate's coordinate.</param>
/// <param name="First">The first of the coordinates that follow it.</param>
/// <param name="Constants">In the order of <see cref="ShearField"/>.</param>
internal sealed unsafe record Shear(int Predictor, int First, double[] Constants)
{
    /// <summary>A curve whose slope is below about this shows the followers' multiples only as rounding.</summary>
    private const double LeastSlope = 0.002;

    /// <summary>Steeper regressions come from stray chains, and would cost the positions their digits.</summary>
    private const double Steepest = 1000;

    public ReadOnlySpan<double> Multiples => Constants.AsSpan(ShearField.Multiples);

    /// <summary>
    /// The shears whose tangents, on average over some points, are the regressions of a metric that was measured there.
    /// Without points they move nothing.
    /// </summary>
    public static Shear[] Along(SmoothProblem problem, BlockMetric metric, double[][] points)
    {
        List<Shear> shears = [];
        void Add(int first, Metric own, Func<Vector<double>, IEnumerable<double>> followers)
        {
            LogRate[] rates = RatesAmong(problem, first, own.Root.RowCount);
            if (rates.Length > 0)
            {
                // The regression of every coordinate on the rates, under the covariance that the root gives.
                Matrix<double> rows = CreateMatrix.DenseOfRowVectors(
                    rates.Select(rate => own.Root.Row(rate.Coordinate - first)));
                Matrix<double> slopes = own.Root * rows.PseudoInverse();
                shears.AddRange(rates.Select(
                    (rate, i) => Fitted(problem, rate, first, [.. followers(slopes.Column(i))], points)));
            }
        }

        Add(0, metric.Shared, shared => shared.Concat(metric.Blocks.SelectMany(block =>
        {
            Vector<double> dense = block.DenseOnShared * shared;
            return dense.Concat((block.ScoresOnShared * shared) + (block.ScoresOnDense * dense));
        })));
        int at = problem.Shared;
        foreach (MetricBlock block in metric.Blocks)
        {
            Add(at, block.Own, dense => dense.Concat(block.ScoresOnDense * dense));
            at += block.ScoresOnDense.ColumnCount + block.ScoresOnDense.RowCount;
        }

        return [.. shears];
    }

    /// <summary>Moves a position towards the target's coordinates, or with a sign of -1 back.</summary>
    public void Apply(double[] position, int sign)
    {
        double curve = sign * Curve(Constants, position[Predictor]);
        for (int i = 0; i < Multiples.Length; i++)
        {
            position[First + i] += curve * Multiples[i];
        }
    }

    /// <summary>The same, moving nothing.</summary>
    public Shear Idle() => this with { Constants = new double[Constants.Length] };

    /// <summary>In the numbering of a part whose own coordinates are a range; null if it moves none of them.</summary>
    public Shear? SeenBy(int shared, int from, int to) => Predictor < shared
        ? this with { Constants = [.. Constants[..(ShearField.Multiples + shared)], .. Multiples[from..to]] }
        : Predictor >= from && Predictor < to ? new(Predictor - from + shared, First - from + shared, Constants) : null;

    public Shear Transfer(CheckpointSerializer serializer)
    {
        double[] constants = [.. Constants];
        serializer.Values<double>(constants);
        return this with { Constants = constants };
    }

    private static LogRate[] RatesAmong(SmoothProblem problem, int first, int count) =>
        [.. problem.Rates.Where(rate => rate.Coordinate >= first && rate.Coordinate < first + count)];

    private static Shear Fitted(SmoothProblem problem, LogRate rate, int first, double[] slopes, double[][] points)
    {
        double[] curve = [rate.Direction, rate.Knee, 0, 0];
        double[] places = [.. points.Select(point => point[rate.Coordinate]).Where(double.IsFinite)];
        double slope = places.Select(place => Slope(curve, place)).DefaultIfEmpty().Average();
        double intercept = places.Select(place => Curve(curve, place) - (slope * place)).DefaultIfEmpty().Average();
        foreach (LogRate other in RatesAmong(problem, first, slopes.Length))
        {
            // No shear may move a predictor.
            slopes[other.Coordinate - first] = 0;
        }

        double perSlope = slope / ((slope * slope) + (LeastSlope * LeastSlope));
        IEnumerable<double> multiples = slopes.Select(x => Math.Abs(x) < Steepest ? x * perSlope : 0);
        return new(rate.Coordinate, first, [rate.Direction, rate.Knee, intercept, slope, .. multiples]);
    }

    private static double Curve(double[] constants, double predictor)
    {
        fixed (double* pointer = constants)
        {
            return Shears<ScalarDouble>.Curve(pointer, predictor).Value;
        }
    }

    private static double Slope(double[] constants, double predictor)
    {
        fixed (double* pointer = constants)
        {
            return Shears<ScalarDouble>.Slope(pointer, predictor).Value;
        }
    }
}
