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
    private const double Tight = 30;

    private static readonly SmoothProblem CurvedProblem = ProblemOf<Curved>() with
    {
        Rates = [new(0, 1, 0), .. Enumerable.Range(0, Parts).Select(part => new LogRate(1 + (3 * part), -1, 0))],
    };

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void TheDrawsHaveTheTargetsMomentsWithEverySeed(bool isCurved)
    {
        // Each reported value has mean 0 and variance 1, but the first, whose moments are those of a log gamma.
        double trigamma = (Math.PI * Math.PI / 6) - 1.25;
        for (ulong seed = 1; seed <= 10; seed++)
        {
            using ISampler sampler = Run(isCurved ? CurvedProblem : ProblemOf<Linked>(), seed, threads: 1, 600);
            for (int variable = 0; variable < 4 * Parts; variable++)
            {
                (double mean, double variance) =
                    variable % 4 == 0 ? (MathNet.Numerics.SpecialFunctions.DiGamma(Shape), trigamma) : (0, 1);
                double[] draws = sampler.Trace.Column(variable);
                AssertMean(mean, draws);
                AssertMean(variance, Array.ConvertAll(draws, x => (x - mean) * (x - mean)));
            }

            // The regressions and shears take out ridges that would otherwise need hundreds of steps.
            Assert.InRange(sampler.Report.LongSteps, 1, 12);
        }
    }

    [Theory]
    [InlineData(3)]
    [InlineData(60)]
    [InlineData(110)]
    public void ARestoredSamplerOnOtherThreadsGoesOnExactly(int stop)
    {
        using ISampler whole = Run(CurvedProblem, 7, threads: 1, 130), first = Run(CurvedProblem, 7, threads: 2, stop);
        using ISampler second =
            Run(CurvedProblem, 7, threads: 3, 130 - stop, CheckpointSerializer.Save(first.Transfer));

        Assert.Equal(whole.Trace.Column(5), second.Trace.Column(5));
    }

    private static void AssertMean(double expected, double[] draws)
    {
        VariableSummary summary = Summaries.Of("x", draws, 8);
        Assert.Equal(expected, summary.Mean, 4.5 * summary.Sd / Math.Sqrt(Math.Min(summary.EssBulk, summary.EssTail)));
    }

    private static SmoothProblem<TTarget> ProblemOf<TTarget>()
        where TTarget : unmanaged, ISmoothTarget => new(default(TTarget))
        {
            Shape = new([], [], 0, 0),
            Guess = new double[1 + (Parts * 3)],
            Parts = [.. Enumerable.Repeat(new TargetPart([new(2, 1)], Reported: 4), Parts)],
            GradientPrecision = Precision.Single,
        };

    /// <summary>The shared coordinate is the log of a gamma, and a part's residuals are standard normal.</summary>
    private static T Report<T>(in KernelContext<T> work, T shared, (T A, T B, T C) residuals, int firstRow)
        where T : unmanaged, ILanes<T>
    {
        (T a, T b, T c) = residuals;
        work.Write(firstRow, shared);
        work.Write(firstRow + 1, a);
        work.Write(firstRow + 2, b);
        work.Write(firstRow + 3, c);
        return (((Shape * shared) - Elementary.Exp(shared)) / Parts) - (0.5 * ((a * a) + (b * b) + (c * c)));
    }

    private static ISampler Run(SmoothProblem problem, ulong seed, int threads, int iterations, byte[]? saved = null)
    {
        var device = new VectorDevice(threads);
        ISampler sampler = problem.Start(problem.DesignFor(new() { Warmup = 100 }, device), new([device], seed), saved);
        for (int i = 0; i < iterations; i++)
        {
            sampler.Iterate();
        }

        return sampler;
    }

    /// <summary>Each part's three coordinates follow the shared one, and each other, in straight lines.</summary>
    private readonly struct Linked : ISmoothTarget
    {
        public T LogDensity<T>(in KernelContext<T> work, int part, ScratchSpan<T> position, int firstReportRow)
            where T : unmanaged, ILanes<T> => Report(work, position[0], Residuals(position), firstReportRow);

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

    /// <summary>A part's second coordinate follows its first along a curve, and its third the shared one.</summary>
    private readonly struct Curved : ISmoothTarget
    {
        public T LogDensity<T>(in KernelContext<T> work, int part, ScratchSpan<T> position, int firstReportRow)
            where T : unmanaged, ILanes<T> => Report(work, position[0], Residuals(position), firstReportRow);

        public void Gradient<T>(in KernelContext<T> work, int part, ScratchSpan<T> position, ScratchSpan<T> gradient)
            where T : unmanaged, ILanes<T>
        {
            (T a, T b, T c) = Residuals(position);
            T shared = position[0];
            gradient[0] = ((Shape - Elementary.Exp(shared)) / Parts) + (Tight * c * Elementary.Logistic(shared));
            gradient[1] = -a - (Tight * b * Elementary.Logistic(-a));
            gradient[2] = Tight * -b;
            gradient[3] = -c;
        }

        private static (T, T, T) Residuals<T>(ScratchSpan<T> x)
            where T : unmanaged, ILanes<T> =>
            (x[1], Tight * (x[2] - Elementary.Softplus(-x[1])), x[3] - (Tight * Elementary.Softplus(x[0])));
    }
}
