using IpmGpu.Devices;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Inference.Sampling;

/// <summary>
/// Parallel tempering between a smooth surrogate and the exact target, with Hamiltonian moves along the surrogate's
/// gradient. Its course is a function of the seed alone, and it can be saved and restored between any two iterations.
/// </summary>
internal sealed class Sampler : ISampler
{
    /// <summary>
    /// Raise it when the saved state changes its layout or meaning, as it does with a model's coordinates or density.
    /// A checkpoint of any other state version is refused and kept.
    /// </summary>
    public const int StateVersion = 3;

    private readonly string whyImpossible;
    private readonly SamplerDesign design;
    private readonly ulong seed;
    private readonly Chains chains;
    private readonly Warmup warmup;
    private readonly Tuning tuning;
    private readonly Ladders ladders;
    private readonly double[] acceptanceSums;
    private int iteration;

    /// <summary>
    /// Starts afresh, or from what <see cref="Transfer"/> wrote for the same problem, design and seed.
    /// </summary>
    public Sampler(SamplingProblem problem, SamplerDesign design, RunContext context, byte[]? saved = null)
    {
        (this.design, whyImpossible) = (design, problem.WhyImpossible);
        seed = context.Seed;
        (Metric metric, double[][] starts) = saved is null
            ? new ModeSearch(problem, context).Run(design.Starts)
            : (Metric.Identity(problem.Guess.Count, problem.Dimensions), []);
        chains = new Chains(problem, context.Devices[0], design.Ladders * design.Rungs, metric);
        tuning = new Tuning(metric, design.Rungs, problem.Reach);
        ladders = new Ladders(design.Ladders, design.Rungs);
        warmup = new Warmup(design.Warmup, chains, tuning, ladders, problem.SurrogateAcceptance);
        acceptanceSums = new double[design.Rungs];
        Trace = new Trace(design.Ladders, problem.Reported);
        if (saved is null)
        {
            chains.Place(chain => starts[chain % design.Ladders / (design.Ladders / starts.Length)]);

            // A trajectory of no steps is always accepted, and so evaluates the starts.
            chains.Move(new MoveRandom(seed, -1), 0, tuning.Softness, design.HottestPower);
        }
        else
        {
            Transfer(new CheckpointSerializer(new MemoryStream(saved), isLoading: true));
        }
    }

    public Trace Trace { get; }

    /// <summary>Iterations since the warm-up ended; negative during it.</summary>
    public int Sampled => iteration - design.Warmup;

    public string? WhyImpossible => ColdChains.Except(PossibleChains()).Any() ? whyImpossible : null;

    public SamplerReport Report => new(
        design.Ladders,
        design.Rungs,
        design.Warmup,
        Sampled,
        Trace.Thinning,
        design.Superchains,
        [.. tuning.StepSizes],
        tuning.LongSteps,
        [.. ladders.Betas],
        [.. acceptanceSums.Select(sum => sum / Math.Max(1, (double)Sampled * design.Ladders))],
        ladders.SwapRates,
        ladders.RoundTrips);

    private IEnumerable<int> ColdChains =>
        Enumerable.Range(0, design.Ladders).Select(ladder => ladders.Chain(ladder, design.Rungs - 1));

    public void Iterate()
    {
        var random = new MoveRandom(seed, iteration);
        double? hottestPower = warmup.IsTempering ? design.HottestPower : null;
        var plan = new MovePlan(chains, ladders, tuning, hottestPower, random);
        warmup.BeforeMove();
        chains.Write(plan.Controls);
        double persistence = design.Rungs > 1 ? MovePlan.Persistence : 0;
        ChainRows outcomes = chains.Move(random, plan.MostSteps, tuning.Softness, hottestPower ?? 1, persistence);
        if (Sampled < 0)
        {
            warmup.AfterMove(iteration, plan, outcomes);
            Swap(outcomes, random);
            warmup.AfterSwaps(iteration);
            if (Sampled == -1)
            {
                RestartImpossibleChains();
            }
        }
        else
        {
            for (int chain = 0; chain < chains.Count; chain++)
            {
                acceptanceSums[chain / design.Ladders] += outcomes[ChainLayout.Acceptance, chain];
            }

            Swap(outcomes, random);
            Trace.Record(Sampled + 1, ReadDraws);
        }

        iteration++;
    }

    public void Dispose() => chains.Dispose();

    private void Swap(ChainRows outcomes, MoveRandom random)
    {
        if (warmup.IsTempering && design.Rungs > 1)
        {
            ladders.Swap(chains, outcomes, design.HottestPower, random);
        }
    }

    private int[] PossibleChains()
    {
        ChainRows exact = chains.Read(ChainLayout.Exact, 1);
        return [.. Enumerable.Range(0, chains.Count).Where(i => exact[ChainLayout.Exact, i] > LogDensity.Impossible)];
    }

    /// <summary>A short warm-up can leave a last rung where the data are impossible. It copies another.</summary>
    private void RestartImpossibleChains()
    {
        int[] possible = PossibleChains(), impossible = [.. ColdChains.Except(possible)];
        if (possible.Length > 0 && impossible.Length > 0)
        {
            chains.Copy(impossible.Select((chain, turn) => (possible[^(1 + (turn % possible.Length))], chain)));
        }
    }

    private double[] ReadDraws()
    {
        ChainRows reports = chains.Read(chains.Layout.Report, chains.Layout.Reported);
        return [.. ColdChains.SelectMany(chain => reports.Column(chain, chains.Layout.Reported))];
    }

    public void Transfer(CheckpointSerializer serializer)
    {
        double[] state = chains.Saved;
        serializer.Value(ref iteration);
        serializer.Values<double>(state);
        serializer.Values<double>(acceptanceSums);
        tuning.Transfer(serializer);
        warmup.Transfer(serializer);
        ladders.Transfer(serializer);
        Trace.Transfer(serializer);
        if (serializer.IsLoading)
        {
            chains.Saved = state;
            chains.SetMetric(tuning.Metric);
        }
    }
}

/// <summary>The size and heat of a sampler.</summary>
/// <param name="Ladders">Independent ladders, each of which gives one chain of draws.</param>
/// <param name="Rungs">Chains in each ladder.</param>
/// <param name="HottestPower">The power of the surrogate's likelihood in the reference.</param>
/// <param name="Warmup">Tuning iterations.</param>
internal sealed record SamplerDesign(int Ladders, int Rungs, double HottestPower, int Warmup)
{
    /// <summary>One vector of single-precision lanes for each rung, on the commonest CPUs.</summary>
    private const int CpuLadders = 8;

    private const int MostGpuLadders = 4096;
    private const int ManyLadders = 128;
    private const int SuperchainsWhenMany = 16;

    /// <summary>
    /// With many ladders each is short, and R-hat is nested: it compares this many groups of ladders, each group from
    /// one start. Otherwise 0.
    /// </summary>
    public int Superchains => Ladders >= ManyLadders && Ladders % SuperchainsWhenMany == 0 ? SuperchainsWhenMany : 0;

    public int Starts => Superchains > 0 ? Superchains : Ladders;

    /// <summary>The iterations after which few long chains are first judged.</summary>
    public int FirstCheck { get; init; } = 512;

    /// <summary>
    /// A first guess at the iterations to converge. Few long chains must each be long enough for split R-hat, and many
    /// short ones share that work.
    /// </summary>
    public int UsualIterations =>
        Superchains > 0 ? Math.Max(StoppingRule.NextCheck(0, this), UsualDraws / Ladders) : UsualDraws / CpuLadders;

    private int UsualDraws => 8 * FirstCheck * CpuLadders;

    /// <summary>The design to try on a device that had too little memory for this one; null if none is left.</summary>
    public SamplerDesign? Halved() => Ladders <= CpuLadders
        ? null
        : this with { Ladders = Math.Max(CpuLadders, Ladders / 2 / Batch.Group * Batch.Group) };

    /// <summary>The scenario's ladders, or as many as suit the device.</summary>
    /// <param name="settings">The scenario's.</param>
    /// <param name="device">Where the chains run.</param>
    /// <param name="itemsEach">The work items of one ladder.</param>
    /// <param name="capacity">The work items that fit in the device's memory.</param>
    /// <param name="resident">Those that a GPU runs at once. Asking loads a kernel, so it is put off.</param>
    public static SamplerDesign For(
        FitSettings settings, Device device, int itemsEach, int capacity, Func<int> resident)
    {
        int room = capacity / itemsEach;
        int Filling() => Math.Min(Math.Min(resident() / itemsEach, room), MostGpuLadders) / Batch.Group * Batch.Group;
        int ladders = settings.Ladders ?? Math.Max(CpuLadders, device.IsGpu ? Filling() : 0);
        if (ladders > room)
        {
            string cause = $"{device.Name} has memory for {room} ladders of this model, not {ladders}.";
            throw device.IsGpu
                ? new DeviceException(cause) { IsOutOfMemory = true, Device = device }
                : new InputException($"{cause} Lower fit.ladders or fit.rungs.");
        }

        return new SamplerDesign(ladders, settings.Rungs, settings.HottestPower, settings.Warmup);
    }
}
