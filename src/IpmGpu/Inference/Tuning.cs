using IpmGpu.Kernels.Inference;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Inference;

/// <summary>Everything about the moves that the warm-up learns. Nothing changes it afterwards.</summary>
internal sealed class Tuning(Metric metric, int rungs, double reach = 1)
{
    /// <summary>A long trajectory lasts about a quarter of the slowest orbit.</summary>
    private const double QuarterOrbit = 1.5;
    private const int MostSteps = 256;

    private double softness = 1;

    public Metric Metric { get; set; } = metric;

    /// <summary>By rung, the largest leapfrog step.</summary>
    public double[] StepSizes { get; } = [.. Enumerable.Repeat(0.1, rungs)];

    /// <summary>How far the guide may stray into what is impossible.</summary>
    public double Softness { get => softness; set => softness = value; }

    /// <summary>The mean number of leapfrog steps in a long trajectory.</summary>
    public double LongSteps => Math.Clamp(reach * QuarterOrbit * Metric.Widest / StepSizes[0], 1, MostSteps);

    public void Transfer(Archive archive)
    {
        double[] root = Metric.Root.ToColumnMajorArray(), scales = [.. Metric.Scales];
        double widest = Metric.Widest;
        archive.Values<double>(root);
        archive.Values<double>(scales);
        archive.Value(ref widest);
        archive.Values<double>(StepSizes);
        archive.Value(ref softness);
        Metric =
            new Metric(Matrix<double>.Build.Dense(Metric.Root.RowCount, Metric.Root.RowCount, root), scales, widest);
    }
}
