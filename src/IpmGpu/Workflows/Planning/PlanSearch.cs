using System.Text.Json;
using IpmGpu.Devices;
using IpmGpu.Inference.Optimisation;
using IpmGpu.Output;
using IpmGpu.Scenarios;

namespace IpmGpu.Workflows.Planning;

/// <summary>
/// Finds the best plan of each family, simplest first, by an evolution strategy. A generation's plans share a new
/// sample of futures (common random numbers), so that luck cancels between them and cannot be learnt. The step size
/// falls on a fixed schedule, and the result is the mean of the last generations (Polyak averaging).
/// </summary>
/// <remarks>
/// A target is a constraint on a quantile of the harm. There the search compares shapes of plan at one level of
/// spending, by the Lagrangian log quantile + elasticity × log cost. Two probes, above and below that level, measure
/// the elasticity, and the level itself follows the probability by stochastic approximation (Robbins and Monro 1951).
/// </remarks>
internal sealed class PlanSearch(
    IControlProblem problem, PlanSpace space, RunContext context, CheckpointFile checkpoint)
{
    // As many plans as one work item of a forecast takes. A target's two probes take the place of a pair.
    private const int Plans = 32;
    private const double ProbeRatio = 1.2;
    private const double FirstStep = 0.28;
    private const double RaceShare = 0.2;
    private const double AveragedShare = 0.25;

    private readonly PlanSettings settings = space.Settings;
    private SearchState state = new([], [], []);

    private bool HasTarget => settings.Goal == PlanGoal.Target;

    /// <summary>The best point of each family, in their order.</summary>
    public PlanPoint[] Run()
    {
        state = checkpoint.Load() is { } saved ? JsonSerializer.Deserialize<SearchState>(saved)! : state;
        try
        {
            state = state.Found.Length > 0 ? state : new([PlanPoint.None], Starts(), []);
            while (state.Found.Length <= (int)PlanFamily.Rule)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                var family = (PlanFamily)state.Found.Length;
                FamilyRun[] runs = state.Runs;
                state = runs.Length == 0 ? state with { Runs = Begin(family) }
                    : runs.Length > 1 && runs[0].Generation >= RaceShare * Generations(family)
                        ? state with { Runs = [Leader(runs)] }
                    : runs[0].Generation < Generations(family) ? state with { Runs = Array.ConvertAll(runs, Advance) }
                    : state with { Found = [.. state.Found, Finish(runs[0])], Runs = [] };
                if (checkpoint.IsDue)
                {
                    Save();
                }
            }
        }
        finally
        {
            Save();
        }

        return state.Found;
    }

    private void Save() => checkpoint.Save(stream => JsonSerializer.Serialize(stream, state));

    private int Generations(PlanFamily family) => family switch
    {
        PlanFamily.Constant => Math.Clamp(settings.Generations / 6, 4, 25),
        PlanFamily.Calendar when settings.Responses == ResponseDetail.ByPeriod => Math.Max(4, settings.Generations / 6),
        _ => settings.Generations,
    };

    /// <summary>Each family and generation has futures of its own, which are never those of the scoring.</summary>
    private Trial[] Evaluate(IEnumerable<PlanPoint> points, PlanFamily family, int generation, int batches = 1) =>
        problem.Evaluate(
            [.. points.Select(space.ToStrategy)],
            new(
                context.Seed + (0x9E37_79B9_7F4A_7C15 * (ulong)((4L * (generation + 2)) + (int)family)),
                batches * settings.SearchFutures,
                IsFresh: false));

    /// <summary>
    /// The best simple plan for the whole season, and then for each third of it, best first. A simple plan has one gear
    /// or all alike, at an effort that doubles from one step up. This finds the scale of the problem.
    /// </summary>
    private PlanPoint[] Starts()
    {
        const int Doublings = 18;
        int[] open = [.. Enumerable.Range(0, space.Periods).Where(space.IsOpen)];
        int[] gears = [.. Enumerable.Range(0, space.Gears)];
        int[][] mixes = [.. gears.Chunk(1), .. gears.Length > 1 ? [gears] : Array.Empty<int[]>()];
        (int Part, PlanPoint Point)[] tried =
        [
            .. from part in open.Chunk((open.Length + 2) / 3).Prepend([]).Index()
               from mix in mixes
               let unit = settings.Step * mix.Max(space.Price)
               let shape = part.Index == 0
                   ? new(PlanFamily.Constant, [.. gears.Select(gear => mix.Contains(gear) ? 1.0 : 0)], unit)
                   : space.Calendar(
                       (period, gear) => mix.Contains(gear) && part.Item.Contains(period) ? 1 : PlanSpace.Unused, unit)
               from point in Enumerable.Range(0, Doublings).Select(doubling => shape.Times(1 << doubling))
                   .TakeWhile((point, doubling) => doubling == 0 || !IsPastLimits(point))
               select (part.Index, point),
        ];
        context.Observer?.Progress("searching", 0, $"{tried.Length} simple plans");

        // For a target, those that meet it come first, by their cost to within a factor of 1.4.
        return
        [
            .. tried.Zip(Evaluate(tried.Select(one => one.Point), PlanFamily.None, 0))
                .OrderBy(one => HasTarget && Quantile(one.Second) <= settings.Target.Limit
                    ? Math.Round(2 * Math.Log2(one.Second.Cost.Average()))
                    : double.PositiveInfinity)
                .ThenBy(one => Loss(one.Second, 0))
                .Select(one => one.First).DistinctBy(one => one.Part).OrderBy(one => one.Part > 0)
                .Select(one => one.Point),
        ];
    }

    /// <summary>Whether the limits cut a plan so much that wishing for more would change little.</summary>
    private bool IsPastLimits(PlanPoint point)
    {
        var prices = space.Programme.Terms.Gears.Select((name, gear) => (name, space.Price(gear))).ToDictionary();
        double allowed = space.ToStrategy(point).Planned(new(1, space.Programme.Terms.Years), prices);
        return allowed > 0 && space.Spending(point) > 2.5 * allowed;
    }

    /// <summary>Early and late trapping can each be a local optimum, so a calendar has several starts.</summary>
    private FamilyRun[] Begin(PlanFamily family)
    {
        PlanPoint simpler = state.Found[^1];
        switch (family)
        {
            case PlanFamily.Constant:
                return [From(state.Starts[0])];
            case PlanFamily.Calendar:
                return
                [
                    .. state.Starts.Skip(1).Take(2).Append(simpler).Select(start => From(space.Widen(start, family))),
                ];
            default:
                // Responses of their own can reshape a plan entirely, and do so best from traps in every period.
                simpler = space.IsByPeriod(family)
                    ? space.AtSpending(space.Calendar((_, _) => 0.4, 1), space.Spending(state.Starts[0]))
                    : simpler;
                double[] rates = CatchRates(Evaluate([simpler], family, -1, 4)[0]);
                return [From(space.Widen(simpler, family) with { UsualCatchRates = rates })];
        }
    }

    private FamilyRun Leader(FamilyRun[] runs)
    {
        Trial[] trials = Evaluate(runs.Select(run => At(run, run.Strategy.Mean)), runs[0].Start.Family, -1, 8);
        double elasticity = runs.Average(run => run.Elasticity);
        return runs.Zip(trials).MinBy(one => Loss(one.Second, elasticity)).First;
    }

    private FamilyRun From(PlanPoint start)
    {
        // A rule starts from a calendar that is good already, so its search is mostly for the responses.
        bool isRefined = start.Family == PlanFamily.Rule && settings.Responses == ResponseDetail.Shared;
        double[] spreads = [.. start.Coordinates.Select((_, i) => isRefined && i < space.ResponsesAt ? 0.6 : 1)];
        return new(start, EvolutionStrategy.From(start.Coordinates, spreads), space.Spending(start))
        {
            Sum = new double[spreads.Length],
        };
    }

    /// <summary>To two figures, as a crew will read them. A site that is not trapped gets the mean of all.</summary>
    private double[] CatchRates(Trial trial)
    {
        return [.. space.Programme.Terms.Sites.Select((_, site) => Rate(site) ?? Rate(null) ?? 1)];

        double? Rate(int? site)
        {
            OrderedDictionary<string, double[]> outcomes = trial.Outcomes(site);
            double rate = outcomes["catch"].Sum() / outcomes["effort"].Sum();
            return rate is > 1e-9 and < 1e9 ? PlanSpace.ToFigures(rate, 2) : null;
        }
    }

    private FamilyRun Advance(FamilyRun run)
    {
        PlanFamily family = run.Start.Family;
        double done = (double)run.Generation / Generations(family);

        // The more coordinates there are, the less each tells in a generation, and the larger the last steps must be.
        double lastStep = Math.Min(0.085, 0.012 * Math.Sqrt(run.Sum.Length));
        double stepSize = FirstStep * Math.Pow(lastStep / FirstStep, done);
        double[][] scores = run.Strategy.Draw(
            (Plans / 2) - (HasTarget ? 1 : 0),
            new(context.Seed, SeededRandom.Purpose.Search, (4 * run.Generation) + (int)family));
        PlanPoint centre = At(run, run.Strategy.Mean);
        PlanPoint[] points =
        [
            .. scores.Select(score => At(run, run.Strategy.PointAt(score, stepSize))),
            .. HasTarget ? [centre.Times(1 / ProbeRatio), centre.Times(ProbeRatio)] : Array.Empty<PlanPoint>(),
        ];
        Trial[] trials = Evaluate(points, family, run.Generation);
        if (HasTarget)
        {
            run = Steer(run, centre, trials[^2], trials[^1]);
        }

        EvolutionStrategy next = run.Strategy.Next(
            scores, [.. trials.Take(scores.Length).Select(trial => Loss(trial, run.Elasticity))], stepSize);
        if (!space.IsByPeriod(family))
        {
            // Far outside its range, no other value of a coordinate would ever be tried again.
            next = next with { Mean = space.NearRange(At(run, next.Mean), 1.5 * stepSize) };
        }

        PlanFamily[] families = Enum.GetValues<PlanFamily>()[1..];
        double earlier = families.Where(other => other < family).Sum(Generations);
        context.Observer?.Progress(
            "searching",
            (earlier + run.Generation + 1) / families.Sum(Generations),
            $"{TomlText.Name(family)}, generation {run.Generation + 1} of {Generations(family)}");
        bool isAveraged = run.Generation + 1 > (1 - AveragedShare) * Generations(family);
        return run with
        {
            Strategy = next,
            Generation = run.Generation + 1,
            Sum = isAveraged ? [.. run.Sum.Zip(next.Mean, (sum, x) => sum + x)] : run.Sum,
            Averaged = run.Averaged + (isAveraged ? 1 : 0),
        };
    }

    /// <summary>Updates a target's elasticity and level of spending from the two probes.</summary>
    private FamilyRun Steer(FamilyRun run, PlanPoint centre, Trial lower, Trial higher)
    {
        const double Gain = 0.15;
        (double limit, double asked) = settings.Target;
        double costStep = Math.Log(higher.Cost.Average() / lower.Cost.Average());
        double elasticity = costStep is > 0.02 and < 10 ? (Loss(lower, 0) - Loss(higher, 0)) / costStep : 0;
        double reached = lower.Harm.Concat(higher.Harm).Average(harm => harm <= limit ? 1 : 0);
        double change = Math.Min(0.3, Gain * (asked - reached) / Math.Sqrt(asked * (1 - asked)));
        bool isAtTop = IsPastLimits(centre) || run.Spending > 1e3 * space.Spending(run.Start);
        return run with
        {
            Elasticity = double.Lerp(run.Elasticity, Math.Max(0, elasticity), 1.0 / Math.Min(run.Generation + 1, 10)),
            Spending = run.Spending * Math.Exp(isAtTop ? Math.Min(0, change) : change),
        };
    }

    /// <summary>
    /// Drops as many of the smallest efforts as cost next to nothing in the outcome, since a crew wants a short plan.
    /// A search that has gone astray gives back its start.
    /// </summary>
    private PlanPoint Finish(FamilyRun run)
    {
        PlanPoint mean = At(run, Array.ConvertAll(run.Sum, sum => sum / run.Averaged));
        if (space.IsByPeriod(mean.Family))
        {
            return mean;
        }

        int cells = Math.Min(space.Cells, mean.Coordinates.Length);
        double largest = Enumerable.Range(0, space.Cells).Max(i => space.Cell(mean, i / space.Gears, i % space.Gears));
        PlanPoint[] points =
        [
            .. from share in (double[])[0.6, 0.4, 0.25, 0.15, 0.08, 0.04, 0]
               let kept = mean.Coordinates.Select((x, i) =>
                   i < cells && x > 0 && x < share * largest ? PlanSpace.Unused : x)
               select space.AtSpending(mean with { Coordinates = [.. kept] }, space.Spending(mean)),
            At(run, run.Start.Coordinates),
        ];
        double[] losses =
            [.. Evaluate(points, mean.Family, run.Generation, 8).Select(trial => Loss(trial, run.Elasticity))];
        double tolerance = 0.002 * (HasTarget ? run.Elasticity : losses.Min());
        return points[Array.FindIndex(losses, loss => loss <= losses.Min() + tolerance)];
    }

    private PlanPoint At(FamilyRun run, double[] coordinates)
    {
        PlanPoint point = run.Start with { Coordinates = coordinates };
        return HasTarget ? space.AtSpending(point, run.Spending) : point;
    }

    private double Loss(Trial trial, double elasticity) => settings.Goal switch
    {
        PlanGoal.Budget => trial.Harm.Average(),
        PlanGoal.Damage => trial.Harm.Average() + trial.Cost.Average(),

        // The small terms keep the logarithms finite where nothing is left or nothing is spent.
        _ => Math.Log(Quantile(trial) + (settings.Target.Limit > 0 ? settings.Target.Limit / 100 : 0.01))
            + (elasticity * Math.Log(trial.Cost.Average() + (settings.Step * space.Price(0)))),
    };

    /// <summary>The target's quantile of the harm, smoothed over the nearby ranks (Sheather and Marron 1990).</summary>
    private double Quantile(Trial trial)
    {
        double level = settings.Target.Probability, count = trial.Harm.Length;
        double width = Math.Max(0.2 * Math.Sqrt(level * (1 - level)), 1 / count), sum = 0, weights = 0;
        foreach ((int rank, double harm) in trial.Harm.Order().Index())
        {
            double z = (((rank + 0.5) / count) - level) / width, weight = Math.Max(0, 1 - (z * z / 5));
            (sum, weights) = (sum + (weight * harm), weights + weight);
        }

        return sum / weights;
    }

    /// <summary>All that a checkpoint holds.</summary>
    /// <param name="Found">The families that are finished.</param>
    /// <param name="Starts">See <see cref="PlanSearch.Starts"/>.</param>
    /// <param name="Runs">The family under way, from each start that is still in the race.</param>
    private sealed record SearchState(PlanPoint[] Found, PlanPoint[] Starts, FamilyRun[] Runs);

    /// <param name="Start">Gives the family and the unit.</param>
    /// <param name="Strategy">The next generation's distribution.</param>
    /// <param name="Spending">For a target, the level at which plans are compared.</param>
    private sealed record FamilyRun(PlanPoint Start, EvolutionStrategy Strategy, double Spending)
    {
        public int Generation { get; init; }

        /// <summary>For a target, the fall in the log of its quantile for a unit rise in the log of the cost.</summary>
        public double Elasticity { get; init; }

        /// <summary>Of the last generations' means.</summary>
        public double[] Sum { get; init; } = [];

        public int Averaged { get; init; }
    }
}
