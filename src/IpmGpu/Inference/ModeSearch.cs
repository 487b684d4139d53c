using IpmGpu.Devices;
using IpmGpu.Kernels.Inference;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Inference;

/// <summary>Finds where the chains should start: the guide's modes, climbed to from scattered guesses.</summary>
internal sealed class ModeSearch(Problem problem, RunContext context)
{
    private const int Climbers = 8;
    private const int MostEvaluations = 1500;

    /// <summary>A mode this far below the best in log density has no weight worth a ladder.</summary>
    private const double Hopeless = 10;

    // Differences of gradients and comparisons of nearby values need double precision.
    private readonly Problem problem = problem with { GuidePrecision = Precision.Double };
    private readonly MoveRandom random = new(context.Seed, 0);

    private int Leading => problem.Guess.Count;

    /// <summary>Returns the first metric, and scattered draws from normal approximations at the best modes.</summary>
    public (Metric Metric, double[][] Starts) Run(int starts)
    {
        double Offset(int climber, int i) => climber == 0 || i < problem.Held ? 0 : 0.7 * Score(climber, i);
        Climber Begin(int climber) => new([.. problem.Guess.Select((guess, i) => guess + Offset(climber, i))]);
        Climber[] climbers = [.. Enumerable.Range(0, Climbers).Select(Begin)];
        using Chains batch = new(problem, context.Devices[0], Climbers, Metric.Identity(Leading, problem.Dimensions));
        Climb(batch, climbers);
        double best = climbers.Max(climber => climber.BestValue);
        if (!double.IsFinite(best))
        {
            throw new InputException("No starting point with a finite density was found. Check the priors' scales.");
        }

        Climber[] modes = [.. climbers.Where(c => c.BestValue > best - Hopeless).OrderByDescending(c => c.BestValue)];
        var metric = Metric.FromCurvature(Curvature(batch, modes[0].Best), problem.Dimensions);
        IEnumerable<int[]> chunks = Enumerable.Range(0, starts).Chunk(Climbers);
        return (metric, [.. chunks.SelectMany(chunk => Scatter(batch, chunk, modes, metric))]);
    }

    /// <summary>Draws near the modes, pulled back where the normal approximation leads far downhill.</summary>
    private IEnumerable<double[]> Scatter(Chains batch, int[] starts, Climber[] modes, Metric metric)
    {
        const int MostHalvings = 20;
        Climber[] centres = [.. starts.Select(start => modes[start % modes.Length])];
        Vector<double>[] offsets =
            [.. starts.Select(start => metric.Root * CreateVector.Dense(Leading, i => Score(Climbers + start, i)))];
        Vector<double>[] Points() => [.. centres.Zip(offsets, (centre, offset) => centre.Best + offset)];
        for (int halving = 0; halving < MostHalvings; halving++)
        {
            int[] tooFar = [.. Evaluate(batch, Points()).Index()
                .Where(result => !(result.Item.Value > centres[result.Index].BestValue - Leading))
                .Select(result => result.Index)];
            if (tooFar.Length == 0)
            {
                break;
            }

            Array.ForEach(tooFar, i => offsets[i] /= 2);
        }

        return Points().Select(point => point.ToArray());
    }

    private double Score(int point, int coordinate) =>
        Normal.InvCDF(0, 1, random.Uniform(point, MoveRandom.Start, coordinate));

    private void Climb(Chains batch, Climber[] climbers)
    {
        for (int evaluation = 0; evaluation < MostEvaluations; evaluation++)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            Climber[] active = [.. climbers.Where(climber => !climber.IsDone)];

            // The last few are usually crawling along a ridge far below the rest.
            if (active.Length <= Climbers / 4
                && active.All(a => climbers.Any(c => c.IsDone && c.BestValue > a.BestValue)))
            {
                break;
            }

            double done = Math.Max(1 - ((double)active.Length / Climbers), (double)evaluation / MostEvaluations);
            context.Observer?.Progress("finding starts", done, "");
            foreach ((int i, (double value, double[] gradient)) in
                Evaluate(batch, [.. active.Select(climber => climber.Next)]).Index())
            {
                Array.Clear(gradient, 0, problem.Held);
                active[i].Tell(value, gradient);
            }
        }
    }

    private Matrix<double> Curvature(Chains batch, Vector<double> mode)
    {
        const double Step = 1e-3;
        double[][] gradients =
        [
            .. Enumerable.Range(0, 2 * Leading)
                .Select(point => mode.MapIndexed((i, x) => i == point / 2 ? x + (point % 2 == 0 ? -Step : Step) : x))
                .Chunk(Climbers).SelectMany(points => Evaluate(batch, points)).Select(result => result.Gradient),
        ];
        return Matrix<double>.Build.Dense(
            Leading, Leading, (i, j) => (gradients[2 * i][j] - gradients[(2 * i) + 1][j]) / (2 * Step));
    }

    private (double Value, double[] Gradient)[] Evaluate(Chains batch, Vector<double>[] points)
    {
        batch.Place(chain => points[Math.Min(chain, points.Length - 1)].AsArray());
        batch.EvaluateGuide(softness: 1);
        ChainRows values = batch.Read(ChainLayout.GuidePrior, 2);
        ChainRows gradients = batch.Read(batch.Layout.Gradient, Leading);
        return
        [
            .. points.Select((_, chain) => (
                values[ChainLayout.GuidePrior, chain] + values[ChainLayout.GuideLikelihood, chain],
                gradients.Column(chain, Leading))),
        ];
    }
}
