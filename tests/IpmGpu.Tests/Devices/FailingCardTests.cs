using IpmGpu.Devices;
using IpmGpu.Inference.Sampling;
using IpmGpu.Models.Removal.Forecast.Engine;
using IpmGpu.Models.Removal.Forecast.Strategies;
using IpmGpu.Tests.Inference.Sampling;
using IpmGpu.Tests.Models.Removal.Forecast;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Devices;

/// <summary>Full and failing cards, through ILGPU's CUDA layer on the stand-in driver.</summary>
public sealed class FailingCardTests : IDisposable
{
    private static readonly FitSettings Short = new() { Warmup = 20, Iterations = 30 };

    private readonly Listener listener = new();
    private readonly VectorDevice processor = new(1);
    private readonly List<Device> cards = [];
    private readonly List<string> recorded = [];

    public void Dispose()
    {
        cards.ForEach(card => card.Dispose());
        processor.Dispose();
    }

    [SkippableFact]
    public void ANamedCardStopsWithACheckpointThatTheProcessorFinishes()
    {
        Device card = Open("threads=128 fail_launch=200")[0];
        var store = new MemoryStore();

        var failure = Assert.Throws<DeviceException>(() => Fit(new([card], 1) { Observer = listener }, store));

        Assert.Matches("failed: .* The finished work is saved: add --resume", failure.Message);
        listener.Steps.Clear();
        SamplerReport report = Fit(new([processor], 1) { Observer = listener }, store).Report;
        Assert.Equal((32, 30), (report.Ladders, report.Iterations));
        Assert.All(listener.Steps, step => Assert.Equal("sampling", step.Stage));
    }

    [SkippableFact]
    public void AutoGoesOnWithTheOtherCardAndGetsTheSameDraws()
    {
        Device[] both = Open("cards=2 faulty_card=0 fail_launch=200");

        Trace broken = Fit(Auto(both), checkpoints: null).Trace;

        Assert.Matches(@"failed: .* Going on with cuda \(", Assert.Single(listener.Warnings));
        Assert.Equal(Fit(new([both[1]], 1), checkpoints: null).Trace.Column(0), broken.Column(0));
        listener.AssertProgressNeverFalls();
    }

    [SkippableFact]
    public void AutoTakesFewerLaddersOnACrowdedCard()
    {
        Device card = Open("multiprocessors=4 threads=256 free_kb=100")[0];
        int wanted = SteppedTarget.Problem(Precision.Double).DesignFor(Short, card).Ladders;

        Assert.True(Assert.Throws<DeviceException>(() => Fit(new([card], 1), null)).IsOutOfMemory);
        Assert.InRange(Fit(Auto([card]), null).Report.Ladders, 16, wanted / 2);
        Assert.Empty(listener.Warnings);
    }

    [SkippableFact]
    public void AutoTimesTheFitOnTheCardAndSaysWhatItChose()
    {
        Device card = Open("")[0];
        var run = new SamplingRun(
            SteppedTarget.Problem(Precision.Double), new() { Iterations = 1_000_000 }, (_, _) => [], new([card], 1));
        var choice = new DeviceChoice([card], processor, listener);
        choice.Begin("auto", recorded.Add);

        choice.Choose("fit", tried => run.EstimateSeconds(tried[0]));

        Assert.Matches(@"^The fit runs on .*, which should take about .* s, against", Assert.Single(listener.Notes));
        Assert.Equal([choice.Chosen[0].Kind.ToName()], recorded);
    }

    [Theory]
    [InlineData("auto", 100, 50, "cuda")]
    [InlineData("auto", 100, 101, "cpu")]
    [InlineData("auto", 1, double.NaN, "cpu")]
    [InlineData("opencl", 100, 50, "cuda")]
    [InlineData("cpu", double.NaN, double.NaN, "cpu")]
    [InlineData("cuda", double.NaN, double.NaN, "cuda")]
    public void TheFasterIsChosenOnceUnlessTheWorkRemembersAKind(
        string earlier, double onProcessor, double onCard, string expected)
    {
        using var card = new FaultyDevice(DeviceKind.Cuda, "card", (_, _, value) => value);
        var choice = new DeviceChoice([card], processor, listener);
        choice.Begin(earlier, recorded.Add);

        // NaN marks a device that must not be timed.
        choice.Choose("fit", tried => (tried[0] == card ? onCard : onProcessor) is var seconds && seconds > 0
            ? seconds
            : throw new InvalidOperationException("A needless probe."));

        Assert.Equal(expected, choice.Choose("fit", _ => throw new InvalidOperationException())[0].Kind.ToName());
        Assert.Equal(expected, recorded.LastOrDefault(earlier));
        Assert.StartsWith($"The fit runs on {expected} (", Assert.Single(listener.Notes));
    }

    [SkippableFact]
    public void AForecastShrinksItsBatchAndThenOutlivesItsCard()
    {
        var forecast = new TestForecast();
        var settings = forecast.Settings with { Years = 2, BurnIn = 0, Replicates = 600, Efforts = [0, 560] };
        var strategies = StrategyList.Of(forecast.Model, settings);
        var plan = new ForecastPlan(new(forecast.Model, settings, strategies, forecast.Posterior));
        var paging = new Paging(plan);
        var tuning =
            new ForecastTuning { PagesPerBatch = 4, StrategiesPerItem = paging.StrategiesPerPage, YearsPerLaunch = 9 };
        List<(long FirstRun, double Sum)> Pages(RunContext context)
        {
            List<(long, double)> pages = [];
            ForecastDevices.Run(plan, paging, (0, 4), context, tuning, results =>
                pages.Add((results.Page.FirstRun, results.Sums.ToArray().Sum())));
            return pages;
        }

        // There is room for the two workers to hold a page each, but not four. The card's kernels do nothing.
        long pageKilobytes = 8L * plan.Step.ScratchSlots(plan.Layout) * paging.RunsPerPage / 1024;
        Device card = Open($"idle=1 free_kb={7 * pageKilobytes} fail_launch=7")[0];

        Assert.True(Assert.Throws<DeviceException>(() => Pages(new([card], 1))).IsOutOfMemory);
        List<(long FirstRun, double Sum)> broken = Pages(Auto([card])), expected = Pages(new([processor], 1));

        Assert.Matches(@"failed: .* Going on with cpu \(", Assert.Single(listener.Warnings));
        Assert.Equal(["cpu"], recorded);
        Assert.Equal(expected.Select(page => page.FirstRun), broken.Select(page => page.FirstRun));
        Assert.Equal(expected[^1], broken[^1]);
    }

    private static (Trace Trace, SamplerReport Report) Fit(RunContext context, ICheckpointStore? checkpoints) =>
        new SamplingRun(SteppedTarget.Problem(Precision.Double), Short, (_, _) => [], context).Run(checkpoints);

    private Device[] Open(string settings)
    {
        cards.AddRange(GpuRig.Cards($"group_threads=1 races=0 {settings}").Select(card => card.Create!()));
        return [.. cards];
    }

    /// <summary>As <c>auto</c> resumes work that cards began. It would never choose the slow stand-in itself.</summary>
    private RunContext Auto(Device[] found)
    {
        var choice = new DeviceChoice(found, processor, listener);
        choice.Begin("cuda", recorded.Add);
        return new([processor], 1) { Choice = choice, Observer = listener };
    }

    /// <summary>A save is always due, so the latest iteration is never lost.</summary>
    private sealed class MemoryStore : ICheckpointStore
    {
        private byte[]? saved;

        public bool IsDue => true;

        public byte[]? Load() => saved;

        public void Save(Action<Stream> write)
        {
            using var stream = new MemoryStream();
            write(stream);
            saved = stream.ToArray();
        }
    }
}
