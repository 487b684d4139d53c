using System.Diagnostics;
using IpmGpu.Devices;
using IpmGpu.Inference.Diagnostics;

namespace IpmGpu.Inference.Sampling;

/// <summary>
/// Drives any sampler until its stopping rule is met, with progress, checkpoints and cancellation. A saved state ends
/// with its number of ladders, so that any device can go on from it. On a GPU the state is also copied to the host
/// every few seconds, so that a failing card takes only those seconds with it.
/// </summary>
/// <param name="problem">What to sample.</param>
/// <param name="settings">The scenario's.</param>
/// <param name="judge">Summarises the variables whose convergence decides, or enough to show that some fail.</param>
/// <param name="context">The devices and the seed.</param>
internal sealed class SamplingRun(
    ISamplingProblem problem,
    FitSettings settings,
    Func<Trace, SamplerDesign, IReadOnlyList<VariableSummary>> judge,
    RunContext context)
{
    private const double LeastSecondsPerCopy = 1;

    /// <summary>Copies of a large state thin out to take at most 2.5% of the time.</summary>
    private const int WorkPerCopy = 40;

    private readonly StoppingRule rule = StoppingRule.Of(settings);
    private readonly FitProgress progress = new(StoppingRule.Of(settings), context.Observer);
    private byte[]? saved;

    private int? FixedLadders => saved is null ? settings.Ladders : BitConverter.ToInt32(saved.AsSpan(^sizeof(int)));

    /// <summary>Times a few iterations on a device, and scales them up to a usual fit.</summary>
    public double EstimateSeconds(Device device) => WithRoom(device, design =>
    {
        using ISampler sampler = problem.Start(design, context.On([device]) with { Observer = null }, saved);

        // The first iteration compiles the kernels.
        sampler.Iterate();
        int timed = 0, left = (settings.Iterations ?? Math.Min(rule.Cap, design.UsualIterations)) - sampler.Sampled;
        var clock = Stopwatch.StartNew();
        do
        {
            context.Cancellation.ThrowIfCancellationRequested();
            sampler.Iterate();
            timed++;
        }
        while (clock.Elapsed.TotalSeconds < DeviceChoice.ProbeSeconds && timed < left);

        return clock.Elapsed.TotalSeconds / timed * Math.Max(left, 1);
    });

    /// <exception cref="DeviceException">A named device failed. The latest copy of the state is saved.</exception>
    public (Trace Trace, SamplerReport Report) Run(ICheckpointStore? checkpoints)
    {
        saved = checkpoints?.Load();
        Device device = (context.Choice?.Choose("fit", tried => EstimateSeconds(tried[0])) ?? context.Devices)[0];
        while (true)
        {
            try
            {
                return WithRoom(device, design => Sample(design, device, checkpoints));
            }
            catch (DeviceException failure) when (context.Choice is { } choice)
            {
                device = choice.Leave(failure)[0];
            }
            catch (DeviceException failure) when (saved is not null && checkpoints is not null)
            {
                checkpoints.Save(stream => stream.Write(saved));
                throw failure.WithAdviceToResume();
            }
        }
    }

    private static void Transfer(ISampler sampler, int ladders, CheckpointSerializer serializer)
    {
        sampler.Transfer(serializer);
        serializer.Value(ref ladders);
    }

    /// <summary>Under <c>auto</c>, a fit that has not begun takes fewer ladders until the card has room.</summary>
    private T WithRoom<T>(Device device, Func<SamplerDesign, T> work)
    {
        SamplerDesign design = problem.DesignFor(settings with { Ladders = FixedLadders }, device);
        while (true)
        {
            try
            {
                return work(design);
            }
            catch (DeviceException failure) when (
                failure.IsOutOfMemory && context.Choice is not null && FixedLadders is null
                && design.Halved() is { } smaller)
            {
                design = smaller;
            }
        }
    }

    private (Trace, SamplerReport) Sample(SamplerDesign design, Device device, ICheckpointStore? checkpoints)
    {
        RunContext bound = context.On([device]) with { Observer = progress.HasBegun ? null : context.Observer };
        using ISampler sampler = problem.Start(design, bound, saved);
        bool canFail = device.Kind != DeviceKind.Cpu;
        saved = canFail ? saved : null;
        var sinceCopy = Stopwatch.StartNew();
        double secondsPerCopy = 0;
        void Write(Stream stream) => Transfer(sampler, design.Ladders, new(stream, isLoading: false));
        while (!IsFinished(sampler, design))
        {
            bool isDue = context.Cancellation.IsCancellationRequested || checkpoints?.IsDue == true;
            if (canFail && (isDue || sinceCopy.Elapsed.TotalSeconds >= secondsPerCopy))
            {
                sinceCopy.Restart();
                saved = CheckpointSerializer.Save(serializer => Transfer(sampler, design.Ladders, serializer));
                secondsPerCopy = Math.Max(LeastSecondsPerCopy, WorkPerCopy * sinceCopy.Elapsed.TotalSeconds);
            }

            if (isDue)
            {
                checkpoints?.Save(Write);
                context.Cancellation.ThrowIfCancellationRequested();
            }

            sampler.Iterate();
            progress.Report(sampler.Sampled, design);
        }

        checkpoints?.Save(Write);
        progress.Finish();
        return (sampler.Trace, sampler.Report);
    }

    private bool IsFinished(ISampler sampler, SamplerDesign design)
    {
        int sampled = sampler.Sampled;
        if (sampled == 0 && sampler.WhyImpossible is { } cause)
        {
            throw new InputException(
                "The warm-up found no point at which the data are possible: "
                + $"{cause} Or raise fit.warmup.");
        }

        if (sampled >= rule.Cap || rule.Iterations is not null || sampled != StoppingRule.NextCheck(sampled, design))
        {
            return sampled >= rule.Cap;
        }

        IReadOnlyList<VariableSummary> judged = judge(sampler.Trace, design);
        if (rule.IsMet(judged))
        {
            return true;
        }

        progress.Revise(sampled, design, judged);
        return false;
    }
}

/// <summary>Keeps a sampler's latest state, so that a later run can carry on from it.</summary>
internal interface ICheckpointStore
{
    /// <summary>When shards are merged, their finished chains, which a fit takes instead of sampling.</summary>
    PooledChains? Pooled => null;

    /// <summary>Whether enough time has passed since the last save to be worth another.</summary>
    bool IsDue { get; }

    /// <summary>The state to resume from; null for a fresh start.</summary>
    byte[]? Load();

    /// <summary>Replaces the saved state, whole or not at all. A large state is streamed, to spare a copy.</summary>
    void Save(Action<Stream> write);
}
