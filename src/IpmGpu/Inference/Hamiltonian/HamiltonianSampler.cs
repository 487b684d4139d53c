using IpmGpu.Devices;
using IpmGpu.Inference.Sampling;
using IpmGpu.Kernels.Inference;
using MathNet.Numerics.Distributions;

namespace IpmGpu.Inference.Hamiltonian;

/// <summary>
/// Hamiltonian Monte Carlo for a smooth target (Neal 2011), with all chains in step so that they fill vector lanes or
/// a GPU. The chains pool what they learn, so the warm-up is short. Its first windows bring them from their starts
/// under the curvature where they stand. The later ones learn the metric's covariances from draws, and the last of
/// those is repeated until the chains have settled. A final window tunes the step size alone. A trajectory lasts about
/// a quarter of the slowest orbit.
/// </summary>
internal sealed class HamiltonianSampler : ISampler
{
    private const int CurvatureWindows = 3;
    private const int MostChainsPooled = 32;
    private const int MostSteps = 512;

    /// <summary>Until the metric is learnt, short trajectories get further for their cost.</summary>
    private const int MostEarlySteps = 32;

    /// <summary>The curvature alone misses long tails, so the target is taken to be this much wider.</summary>
    private const double WidthOverCurvature = 3;

    private const double MostCredibleWidth = 12;
    private const int MostRepeats = 6;

    private const double LargestStepSize = 1.5;
    private const double TargetAcceptance = 0.8;
    private const double QuarterOrbit = 1.5;
    private const double ShrinkagePower = 0.3;

    /// <summary>The share of moves with far smaller steps, which free a chain from a very narrow place.</summary>
    private const double CautiousShare = 0.08;

    /// <summary>In standard deviations of a normal's log density, how far a lost chain lies below the others.</summary>
    private const double LostBelow = 5;

    private static readonly double[] WindowEnds = [0.04, 0.1, 0.2, 0.35, 0.55, 0.85, 1];

    private readonly SmoothProblem problem;
    private readonly SamplerDesign design;
    private readonly RunContext context;
    private readonly PartChains chains;
    private readonly BlockMetricEstimator estimator;
    private readonly Settling settling;
    private readonly double[] logDensities;
    private readonly double[][] reports;

    // By chain, sums over the current window, and then over the sampling.
    private readonly double[] acceptanceSums;
    private readonly double[] logDensitySums;

    private BlockMetric metric;
    private double stepSize = 0.1;
    private int moves;
    private int iteration;
    private int window;
    private int repeats;
    private int windowStart;

    public HamiltonianSampler(SmoothProblem problem, SamplerDesign design, RunContext context, byte[]? saved)
    {
        (this.problem, this.design, this.context) = (problem, design, context);
        int count = design.Ladders, reported = problem.Parts.Sum(part => part.Reported);
        metric = BlockMetric.Identity(problem);
        chains = new PartChains(problem, context.Devices[0], count, metric);
        settling = new Settling(Math.Min(count, MostChainsPooled), problem.Shared);
        estimator = new BlockMetricEstimator(problem);
        (logDensities, acceptanceSums, logDensitySums) = (new double[count], new double[count], new double[count]);
        reports = [.. Enumerable.Range(0, count).Select(_ => new double[reported])];
        Trace = new Trace(count, reported);
        if (saved is null)
        {
            Start();
        }
        else
        {
            Transfer(new CheckpointSerializer(new MemoryStream(saved), isLoading: true));
        }
    }

    public Trace Trace { get; }

    public int Sampled => iteration - design.Warmup;

    public string? WhyImpossible =>
        Array.TrueForAll(logDensities, double.IsFinite) ? null : "look for priors or fixed values that rule them out.";

    public SamplerReport Report => new(
        design.Ladders,
        Rungs: 1,
        design.Warmup,
        Sampled,
        Trace.Thinning,
        design.Superchains,
        [stepSize],
        MeanSteps,
        Betas: [1],
        [acceptanceSums.Average() / Math.Max(1, Sampled)],
        SwapRates: [],
        RoundTrips: 0);

    private bool IsRepeating => repeats > 0 && window == WindowEnds.Length - 2;

    private double MeanSteps => Math.Clamp(
        QuarterOrbit * (window <= CurvatureWindows ? WidthOverCurvature : metric.Widest)
        * (1 + ShrinkagePower) / stepSize,
        1,
        window <= CurvatureWindows ? MostEarlySteps : MostSteps);

    public void Iterate()
    {
        // Varying the length keeps orbits from repeating, and varying the size gets chains out of narrow places.
        var random = new MoveRandom(context.Seed, moves++);
        int steps = (int)Math.Ceiling(MeanSteps * (0.5 + random.Uniform(0, MoveRandom.Jitter, 0)));
        Proposal[] proposals = chains.Move(
            random, steps, chain => stepSize * Shrinkage(random.Uniform(chain, MoveRandom.Jitter, 1)));
        double meanAcceptance = 0;
        foreach ((int chain, Proposal proposal) in proposals.Index())
        {
            double logRatio = proposal.LogDensity - logDensities[chain] - proposal.KineticGain;
            double acceptance = double.IsFinite(proposal.LogDensity) && !double.IsNaN(logRatio)
                ? Math.Exp(Math.Min(0, logRatio))
                : 0;
            if (random.Uniform(chain, MoveRandom.Accept) < acceptance)
            {
                Accept(chain, proposal);
            }

            meanAcceptance += acceptance / chains.Count;
            acceptanceSums[chain] += acceptance;
            logDensitySums[chain] += logDensities[chain];
        }

        // A repeated window is not counted, so that progress stands still and the rest of the schedule holds.
        iteration += IsRepeating ? 0 : 1;
        if (Sampled <= 0)
        {
            Tune(meanAcceptance);
        }
        else
        {
            Trace.Record(Sampled, () => [.. reports.SelectMany(report => report)]);
        }
    }

    public void Dispose() => chains.Dispose();

    private static double Shrinkage(double uniform) =>
        Math.Pow(uniform, ShrinkagePower) * Math.Min(1, uniform / CautiousShare);

    private void Accept(int chain, Proposal proposal)
    {
        chains.IsAccepted[chain] = true;
        logDensities[chain] = double.IsFinite(proposal.LogDensity) ? proposal.LogDensity : double.NegativeInfinity;
        reports[chain] = proposal.Report();
    }

    private void Start()
    {
        var random = new MoveRandom(context.Seed, -1);
        double[][] starts = [.. Enumerable.Range(0, design.Starts).Select(start => problem.Guess
            .Select((guess, i) => Normal.InvCDF(guess, problem.Scatter, random.Uniform(start, MoveRandom.Start, i)))
            .ToArray())];
        chains.Positions = [.. starts.SelectMany(start => Enumerable.Repeat(start, chains.Count / starts.Length))];
        foreach ((int chain, Proposal proposal) in chains.Move(random, 0, _ => 0).Index())
        {
            Accept(chain, proposal);
        }

        if (!Array.Exists(logDensities, double.IsFinite))
        {
            throw new InputException("No starting point with a finite density was found. Check the priors' scales.");
        }

        chains.SetMetric(metric = MeasureCurvature());
    }

    /// <summary>Adjusts the step size by Robbins and Monro's rule, and ends the window when it is over.</summary>
    private void Tune(double acceptance)
    {
        int age = moves - windowStart;
        bool isLast = window == WindowEnds.Length - 1;
        double gain = isLast ? 2.0 / (age + 2) : 1 / Math.Sqrt(age);
        stepSize = Math.Min(LargestStepSize, stepSize * Math.Exp((acceptance - TargetAcceptance) * gain));
        if (window >= CurvatureWindows && !isLast)
        {
            foreach ((int chain, (double[] position, double[] gradient)) in
                chains.Starts(Math.Min(chains.Count, MostChainsPooled)).Index())
            {
                settling.Add(chain, position);
                estimator.Add(metric, position, gradient);
            }
        }

        if (IsRepeating
            ? age < design.Warmup * (WindowEnds[^2] - WindowEnds[^3])
            : iteration < design.Warmup * WindowEnds[window])
        {
            return;
        }

        if (window <= CurvatureWindows)
        {
            ReplaceLostChains(age);
        }

        bool isUnsettled = window >= CurvatureWindows && !isLast && !settling.EndWindow();
        bool mustRepeat = isUnsettled && window == WindowEnds.Length - 2 && repeats < MostRepeats;
        if (!isLast)
        {
            // The last regressions are kept, so that the final covariances are learnt for those that will be used.
            bool isFinal = window == WindowEnds.Length - 2 && !mustRepeat;
            metric = window < CurvatureWindows ? MeasureCurvature()
                : !isFinal ? Provisional(estimator.Take(metric), MeasureCurvature())
                : estimator.Take(metric);
            chains.SetMetric(metric);
        }

        (window, repeats, windowStart) = mustRepeat ? (window, repeats + 1, moves) : (window + 1, repeats, moves);
        Array.Clear(acceptanceSums);
        Array.Clear(logDensitySums);
    }

    /// <summary>
    /// A poor regression drags its block against a wall, and the covariances learnt meanwhile show an absurd width.
    /// They would call for very long trajectories, so the curvature serves for another window.
    /// </summary>
    private static BlockMetric Provisional(BlockMetric learnt, BlockMetric curvature) =>
        learnt.Widest < MostCredibleWidth
            ? learnt.Following(curvature)
            : curvature with { Shared = curvature.Shared with { Widest = WidthOverCurvature } };

    /// <summary>
    /// The target's own curvature gives the shears, and the curvature that they leave gives the rest. A metric must be
    /// set afterwards.
    /// </summary>
    private BlockMetric MeasureCurvature()
    {
        BlockMetric straight = CurvatureUnder([]);
        Shear[] shears = Shear.Along(problem, straight, [.. chains.Positions.Take(MostChainsPooled)]);

        // Chains that are still on their way would slide far out along a shared ridge, once it was straight.
        Shear InUse(Shear shear) =>
            shear.Predictor < problem.Shared && window <= CurvatureWindows ? shear.Idle() : shear;
        return shears.Length == 0 ? straight : CurvatureUnder(Array.ConvertAll(shears, InUse));
    }

    private BlockMetric CurvatureUnder(Shear[] shears)
    {
        chains.SetMetric(metric with { Shears = shears });
        double[][] positions = chains.Positions;
        var measured = BlockMetric.FromCurvature(problem, [.. positions.Take(MostChainsPooled)], chains.GradientsAt);
        chains.Positions = positions;
        return measured with { Shears = shears };
    }

    /// <summary>
    /// Early in the warm-up, a chain that is stuck, or far below the others, restarts from one of them. Otherwise it
    /// would spoil the metric for all. A mode that low has no weight worth a chain.
    /// </summary>
    private void ReplaceLostChains(int iterations)
    {
        const double Stuck = 0.02;
        int[] ranked = [.. Enumerable.Range(0, chains.Count).OrderByDescending(chain => logDensitySums[chain])];
        double floor = logDensitySums[ranked[ranked.Length / 4]]
            - (iterations * LostBelow * Math.Sqrt(problem.Guess.Count / 2.0));
        int[] sound = Array.FindAll(
            ranked, chain => logDensitySums[chain] > floor && acceptanceSums[chain] > Stuck * iterations);
        if (sound.Length == 0 || sound.Length == chains.Count)
        {
            return;
        }

        double[][] positions = chains.Positions;
        foreach ((int i, int lost) in ranked.Except(sound).Index())
        {
            int other = sound[i % sound.Length];
            (positions[lost], reports[lost]) = (positions[other], reports[other]);
            logDensities[lost] = logDensities[other];
        }

        chains.Positions = positions;
    }

    public void Transfer(CheckpointSerializer serializer)
    {
        double[][] positions = chains.Positions;
        serializer.Value(ref iteration);
        serializer.Value(ref moves);
        serializer.Value(ref window);
        serializer.Value(ref repeats);
        serializer.Value(ref windowStart);
        serializer.Value(ref stepSize);
        double[][] arrays = [logDensities, acceptanceSums, logDensitySums, .. positions, .. reports];
        Array.ForEach(arrays, values => serializer.Values<double>(values));
        metric = metric.Transfer(serializer);
        estimator.Transfer(serializer);
        settling.Transfer(serializer);
        Trace.Transfer(serializer);
        if (serializer.IsLoading)
        {
            chains.SetMetric(metric);
            chains.Positions = positions;
        }
    }
}
