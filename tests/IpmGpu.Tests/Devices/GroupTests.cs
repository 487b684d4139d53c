using IpmGpu.Devices;
using IpmGpu.Inference.Hamiltonian;
using IpmGpu.Inference.Sampling;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Inference;
using IpmGpu.Models.Removal.Field.Fitting;
using IpmGpu.Models.Removal.Paper.Fitting;
using IpmGpu.Tests.Models.Removal.Field;
using IpmGpu.Tests.Models.Removal.Paper;

namespace IpmGpu.Tests.Devices;

/// <summary>Threads that share a chain give what the processor's lanes give, in whatever order they run.</summary>
public class GroupTests
{
    private static readonly MoveRandom Random = new(seed: 1, iteration: 0);

    /// <summary>
    /// Groups of several warps, and of fewer threads than classes. The stand-in driver also looks for races.
    /// </summary>
    public static TheoryData<Backend, int, string> Groups => new()
    {
        { Backend.TranslatedPtx, 128, "order=forward" },
        { Backend.TranslatedPtx, 5, "order=reverse" },
        { Backend.IlgpuCpu, 3, "" },
    };

    [SkippableTheory]
    [MemberData(nameof(Groups))]
    public void AMoveOfThePaperFormulationIsTheSame(Backend backend, int threads, string settings) =>
        AssertSame(backend, threads, settings, device => OnPaperChains(device, chains =>
        {
            ChainRows controls = chains.Read(0, ChainLayout.Controls);
            controls[ChainLayout.Steps, 0] = controls[ChainLayout.Steps, 1] = 1;
            controls[ChainLayout.StepSize, 0] = controls[ChainLayout.StepSize, 1] = 1e-5;
            chains.Write(controls);
            ChainRows outcomes = chains.Move(Random, steps: 1, softness: 30, hottestPower: 1);
            Assert.True(outcomes[ChainLayout.Acceptance, 0] > 0.9, "A refused move would hide the exact density.");
        }));

    [SkippableTheory]
    [MemberData(nameof(Groups))]
    public void AMoveOfTheFieldFormulationIsTheSame(Backend backend, int threads, string settings) =>
        AssertSame(backend, threads, settings, device =>
        {
            using PartChains chains = FieldChains(device);
            return [.. chains.Move(Random, steps: 1, _ => 1e-3).SelectMany(
                end => (double[])[end.LogDensity, end.KineticGain, .. end.Report()])];
        });

    /// <summary>PoCL's other ways of arranging barriers take many minutes to compile kernels with so many.</summary>
    [SkippableFact]
    public void BothGradientsAreTheSameOnPocl()
    {
        Skip.IfNot(
            Environment.GetEnvironmentVariable("POCL_WORK_GROUP_METHOD") == "cbs",
            "This needs a PoCL that has POCL_WORK_GROUP_METHOD=cbs, such as version 7, and that setting.");
        AssertSame(Backend.OpenCL, 64, "", device =>
        {
            using PartChains field = FieldChains(device);
            return
            [
                .. OnPaperChains(device, chains => chains.EvaluateSurrogate(softness: 30)),
                .. field.GradientsAt(field.Positions).SelectMany(gradient => gradient),
            ];
        });
    }

    [SkippableFact]
    public void AMissingBarrierShowsAsARaceAndInTheOrderOfThreads()
    {
        static double Run(string settings)
        {
            using Device card = GpuRig.Open(settings);
            using Batch batch = card.CreateBatch(new([], [], StateRows: 1, ScratchSlots: 1), items: 1);
            batch.Run(new RacingKernel(1), Precision.Double, items: 1);
            return batch.Read(0, 1)[0];
        }

        Assert.Throws<DeviceException>(() => Run("order=forward"));
        Assert.Equal((32, 1), (Run("order=forward races=0"), Run("order=reverse races=0")));
    }

    [SkippableTheory]
    [InlineData(64, 32)]
    [InlineData(128, 16)]
    public void TheDriverSaysHowManyGroupsAreResident(int registers, int groupsEach)
    {
        using Device card = GpuRig.Open($"multiprocessors=46 threads=1536 registers={registers}");

        Assert.Equal(46 * groupsEach, card.ConcurrentItemsOf<RacingKernel>(Precision.Double));
    }

    /// <summary>Acts on two chains of a model that has every optional part, and returns all their rows.</summary>
    private static double[] OnPaperChains(Device device, Action<Chains> act)
    {
        var site = new SiteEncoding(VariedSite.Fullest, VariedSite.Simulate(VariedSite.Fullest).Data);
        SamplingProblem problem = RemovalFit.ProblemOf(site) with { SurrogatePrecision = Precision.Double };
        using var chains = new Chains(problem, device, 2, Metric.Identity(problem.Guess.Count, problem.Dimensions));
        chains.Place(chain => [.. problem.Guess, .. site.SurvivorNames.Select((_, score) => Math.Sin(score + chain))]);
        act(chains);
        ChainRows rows = chains.Read(0, chains.Layout.Rows);
        return [.. rows.Column(0, chains.Layout.Rows), .. rows.Column(1, chains.Layout.Rows)];
    }

    /// <summary>Two chains of a programme that has every option, each in two parts.</summary>
    private static PartChains FieldChains(Device device)
    {
        SmoothProblem problem = FieldFit.ProblemOf(VariedProgramme.Model(), [0..1, 1..4]).Problem;
        BlockMetric metric = FieldDensityTests.Sheared(problem);
        return new(problem with { GradientPrecision = Precision.Double }, device, 2, metric)
        {
            Positions = [FieldDensityTests.Near(problem, seed: 1), FieldDensityTests.Near(problem, seed: 2)],
        };
    }

    private static void AssertSame(Backend backend, int threads, string settings, Func<Device, double[]> compute)
    {
        using Device device = backend.OpenGrouped(threads, settings), cpu = new VectorDevice(1);

        Assert.Equal(compute(cpu), compute(device), (x, y) => x == y || Math.Abs(x - y) <= 1e-7 * (1 + Math.Abs(x)));
    }

    /// <summary>The first thread writes a slot, and all read it with no barrier between.</summary>
    internal readonly struct RacingKernel(double value) : IKernel
    {
        private readonly double value = value;

        public static int Threads => Scratch.WarpTile;

        public void Run<T, TWords>(in KernelContext<T> work)
            where T : unmanaged, ILanes<T>
            where TWords : unmanaged, IWords<TWords, T>
        {
            work.Scratch.Fill(0, 1);
            Group<T>.Barrier();
            work.Scratch.Fill(value, 1);
            work.Write(0, Group<T>.Sum(work, work.Scratch[0]));
        }
    }
}
