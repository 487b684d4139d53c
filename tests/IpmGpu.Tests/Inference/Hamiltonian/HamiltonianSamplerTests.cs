using IpmGpu.Devices;
using IpmGpu.Inference.Diagnostics;
using IpmGpu.Inference.Hamiltonian;
using IpmGpu.Inference.Sampling;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Maths;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Inference.Hamiltonian;

public sealed class HamiltonianSamplerTests
{
    private const int Parts = 3;
    private const double Shape = 3;

    private static readonly SmoothProblem Problem = new SmoothProblem<Linked>(default)
    {
        Shape = new([], [], 0, 0),
        Guess = new double[1 + (Parts * 3)],
        Parts = [.. Enumerable.Repeat(new TargetPart([new(2, 1)], Reported: 4), Parts)],
        GradientPrecision = Precision.Single,
    };

    [Fact]
    public void TheDrawsHaveTheTargetsMomentsWithEverySeed()
    {
        // Each reported value has mean 0 and variance 1, but the first, whose moments are those of a log gamma.
        double trigamma = (Math.PI * Math.PI / 6) - 1.25;
        for (ulong seed = 1; seed <= 10; seed++)
        {
            using ISampler sampler = Run(seed, threads: 1, 600);
            for (int variable = 0; variable < 4 * Parts; variable++)
            {
                (double mean, double variance) =
                    variable % 4 == 0 ? (MathNet.Numerics.SpecialFunctions.DiGamma(Shape), trigamma) : (0, 1);
                double[] draws = sampler.Trace.Column(variable);
                AssertMean(mean, draws);
                AssertMean(variance, Array.ConvertAll(draws, x => (x - mean) * (x - mean)));
            }

            // The regressions take out correlations of 0.999, which would otherwise need hundreds of steps.
            Assert.InRange(sampler.Report.LongSteps, 1, 12);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(60)]
    [InlineData(110)]
    public void ARestoredSamplerOnOtherThreadsGoesOnExactly(int stop)
    {
        using ISampler whole = Run(7, threads: 1, 130), first = Run(7, threads: 2, stop);
        using ISampler second = Run(7, threads: 3, 130 - stop, CheckpointSerializer.Save(first.Transfer));

        Assert.Equal(whole.Trace.Column(5), second.Trace.Column(5));
    }

    private static void AssertMean(double expected, double[] draws)
    {
        VariableSummary summary = Summaries.Of("x", draws, 8);
        Assert.Equal(expected, summary.Mean, 4.5 * summary.Sd / Math.Sqrt(Math.Min(summary.EssBulk, summary.EssTail)));
    }

    private static ISampler Run(ulong seed, int threads, int iterations, byte[]? saved = null)
    {
        var device = new VectorDevice(threads);
        ISampler sampler = Problem.Start(Problem.DesignFor(new() { Warmup = 100 }, device), new([device], seed), saved);
        for (int i = 0; i < iterations; i++)
        {
            sampler.Iterate();
        }

        return sampler;
    }

    /// <summary>The shared coordinate is the log of a gamma. Each part's three follow it and each other.</summary>
    private readonly struct Linked : ISmoothTarget
    {
        private const double Tight = 30;

        public T LogDensity<T>(in KernelContext<T> work, int part, ScratchSpan<T> position, int firstReportRow)
            where T : unmanaged, ILanes<T>
        {
            (T a, T b, T c) = Residuals(position);
            work.Write(firstReportRow, position[0]);
            work.Write(firstReportRow + 1, a);
            work.Write(firstReportRow + 2, b);
            work.Write(firstReportRow + 3, c);
            return (((Shape * position[0]) - Elementary.Exp(position[0])) / Parts)
                   - (0.5 * ((a * a) + (b * b) + (c * c)));
        }

        public void Gradient<T>(in KernelContext<T> work, int part, ScratchSpan<T> position, ScratchSpan<T> gradient)
            where T : unmanaged, ILanes<T>
        {
            (T a, T b, T c) = Residuals(position);
            gradient[0] = ((Shape - Elementary.Exp(position[0])) / Parts) + (Tight * a) - (5 * c);
            gradient[1] = Tight * (b - a);
            gradient[2] = (Tight * -b) + (20 * c);
            gradient[3] = -c;
        }

        private static (T, T, T) Residuals<T>(ScratchSpan<T> x)
            where T : unmanaged, ILanes<T> =>
            (Tight * (x[1] - x[0]), Tight * (x[2] - x[1]), x[3] - (20 * x[2]) + (5 * x[0]));
    }
}
