using IpmGpu.Devices;
using IpmGpu.Inference.Sampling;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Inference.Hamiltonian;

/// <summary>Coordinates that are independent of all other blocks, given the shared ones.</summary>
/// <param name="Dense">How many come first, whose correlations are learnt. At least one.</param>
/// <param name="Scores">How many follow, which should be close to independent standard normals.</param>
internal readonly record struct CoordinateBlock(int Dense, int Scores)
{
    public int Count => Dense + Scores;
}

/// <summary>A term of a smooth target that one work item evaluates.</summary>
/// <param name="Blocks">Its own coordinates.</param>
/// <param name="Reported">The number of values that it reports.</param>
internal sealed record TargetPart(IReadOnlyList<CoordinateBlock> Blocks, int Reported)
{
    public int Coordinates { get; } = Blocks.Sum(block => block.Count);
}

/// <summary>
/// A smooth distribution to sample, with its buffers. A chain's coordinates are the shared ones, then those of each
/// part in turn, and its report is the parts' reports in turn.
/// </summary>
internal abstract record SmoothProblem : ISamplingProblem
{
    private const int FirstCheck = 128;

    /// <summary>The target's buffers and scratch.</summary>
    public required BatchShape Shape { get; init; }

    /// <summary>A rough guess at every coordinate. Each should vary on a scale of about 1 or less.</summary>
    public required IReadOnlyList<double> Guess { get; init; }

    /// <summary>A model without blocks has one part, which has none.</summary>
    public required IReadOnlyList<TargetPart> Parts { get; init; }

    public required Precision GradientPrecision { get; init; }

    /// <summary>The coordinates that the others follow along a curve.</summary>
    public IReadOnlyList<LogRate> Rates { get; init; } = [];

    /// <summary>How far the chains start from the guess, as a standard deviation.</summary>
    public double Scatter { get; init; } = 0.3;

    /// <summary>The number of coordinates that all parts share: at least one.</summary>
    public int Shared => Guess.Count - Parts.Sum(part => part.Coordinates);

    public IEnumerable<CoordinateBlock> Blocks => Parts.SelectMany(part => part.Blocks);

    /// <remarks>Nothing here is tempered, so a ladder is one chain.</remarks>
    public SamplerDesign DesignFor(FitSettings settings, Device device)
    {
        int capacity = device.Capacity(PartChains.ShapeOf(this));
        var design = SamplerDesign.For(
            settings with { Rungs = 1 }, device, Parts.Count, capacity, () => ResidentOn(device));
        return design with { FirstCheck = FirstCheck };
    }

    public ISampler Start(SamplerDesign design, RunContext context, byte[]? saved) =>
        new HamiltonianSampler(this, design, context, saved);

    /// <summary>The parts of chains that a device runs at once.</summary>
    public abstract int ResidentOn(Device device);

    public abstract void Step(Batch batch, PartLayout layout, int metricAt, int number, int steps);

    public abstract void End(Batch batch, PartLayout layout, int steps);
}

internal sealed record SmoothProblem<TTarget>(TTarget Target) : SmoothProblem
    where TTarget : unmanaged, ISmoothTarget
{
    public override int ResidentOn(Device device) =>
        device.ConcurrentItemsOf<PartStepKernel<TTarget>>(GradientPrecision);

    public override void Step(Batch batch, PartLayout layout, int metricAt, int number, int steps) => batch.Run(
        new PartStepKernel<TTarget>(Target, layout, metricAt, number, steps),
        GradientPrecision,
        layout.Parts * layout.Stride);

    public override void End(Batch batch, PartLayout layout, int steps) => batch.Run(
        new EndTrajectoryKernel<TTarget>(Target, layout, steps), Precision.Double, layout.Parts * layout.Stride);
}
