using System.Diagnostics;
using IpmGpu.Devices;
using IpmGpu.Kernels.Random;
using IpmGpu.Kernels.Removal.Forecasting;

namespace IpmGpu.Removal.Forecasting;

/// <summary>
/// Computes pages on one device, in batches and launches sized for it. No result depends on those sizes.
/// </summary>
internal sealed class DeviceWorker : IDisposable
{
    // Keeps the forecast's random numbers apart from those of a fit with the same seed.
    private const ulong SeedMask = 0x666F_7265_6361_7374;

    // Items for each that the device runs at once. Many, so that little time is lost waiting for the last.
    private const int UsualWaves = 32;
    private const int FewestWaves = 4;
    private const int MostResultValues = 1 << 22;

    private readonly ForecastPlan plan;
    private readonly ForecastLayout layout;
    private readonly Philox generator;
    private readonly Precision precision;
    private readonly ForecastTuning tuning;
    private readonly Batch batch;
    private readonly double[] inputs;
    private readonly double launchSeconds;
    private double yearsPerLaunch = 1;

    public DeviceWorker(Device device, ForecastPlan plan, Paging paging, ulong seed, ForecastTuning tuning)
    {
        this.plan = plan;
        this.tuning = tuning;
        generator = new Philox(seed ^ SeedMask);
        precision = tuning.Precision ?? plan.ChoosePrecision();

        // Windows resets a GPU after 2 s in one kernel. The CPU need only stop often enough to be cancelled.
        launchSeconds = device.Kind == DeviceKind.Cpu ? 1 : 0.1;
        int strategies = paging.StrategiesPerPage;
        long runs = Math.Min(
            Math.Min((long)UsualWaves * device.ConcurrentItems, device.Capacity(Shape(strategies))),
            MostResultValues / strategies / plan.Layout.ResultRows);
        PagesPerBatch = tuning.PagesPerBatch ?? (int)Math.Clamp(runs / paging.RunsPerPage, 1, paging.PagesPerBlock);
        runs = PagesPerBatch * paging.RunsPerPage;

        // Sharing out a run's strategies repeats its set-up, which pays only where the device would be idle.
        long wanted = Math.Min((long)FewestWaves * device.ConcurrentItems, device.Capacity(Shape(strategies)));
        int perItem = tuning.StrategiesPerItem ?? (int)Paging.Cover(strategies, Math.Max(1, wanted / runs));
        layout = plan.Layout with { StrategiesPerItem = perItem };
        batch = device.CreateBatch(Shape(perItem), (int)(runs * Paging.Cover(strategies, perItem)));
        inputs = new double[layout.AnimalsRow * batch.Items];
    }

    public int PagesPerBatch { get; }

    /// <summary>Computes the pages from one to another, which have the same strategies.</summary>
    public BatchResults Compute(Page first, Page last, CancellationToken cancellation)
    {
        var kernel = new ForecastKernel
        {
            Layout = layout,
            Generator = generator,
            Runs = (int)Paging.Cover(last.FirstRun + last.Runs - first.FirstRun, Batch.Group) * Batch.Group,
            FirstStrategy = first.FirstStrategy,
            Strategies = first.Strategies,
        };
        int items = kernel.Runs * (int)Paging.Cover(first.Strategies, layout.StrategiesPerItem);
        for (int item = 0; item < items; item++)
        {
            long run = Math.Min(first.FirstRun + (item % kernel.Runs), plan.Runs - 1);
            plan.WriteInputs(run, inputs.AsSpan(item), batch.Items);
        }

        batch.Write(0, inputs);
        for (int year = layout.FirstYear; year <= plan.Settings.Years; year = kernel.LastYear + 1)
        {
            cancellation.ThrowIfCancellationRequested();
            int years = tuning.YearsPerLaunch ?? (int)yearsPerLaunch;
            kernel = kernel with { FirstYear = year, LastYear = Math.Min(year + years - 1, plan.Settings.Years) };
            Launch(kernel, items);
        }

        var results = new BatchResults(layout, first.FirstRun, kernel.Runs, batch.Items);
        batch.Read(layout.ResultsRow, results.Rows);
        return results;
    }

    public void Dispose() => batch.Dispose();

    private void Launch(ForecastKernel kernel, int items)
    {
        long started = Stopwatch.GetTimestamp();
        batch.Run(kernel, precision, items);

        // Reading a row waits for the launch to end. The row is written anew for the next batch.
        batch.Read(0, inputs.AsSpan(0, batch.Items));
        double seconds = Stopwatch.GetElapsedTime(started).TotalSeconds * batch.Items / items;
        double years = kernel.LastYear - kernel.FirstYear + 1;
        yearsPerLaunch = Math.Clamp(years * launchSeconds / seconds, 1, Limits.ForecastYears + 1);
    }

    private BatchShape Shape(int strategiesPerItem)
    {
        ForecastLayout sized = plan.Layout with { StrategiesPerItem = strategiesPerItem };
        return new BatchShape(plan.Constants, plan.Integers, sized.ResultsRow + sized.ResultRows, sized.ScratchSlots);
    }
}

/// <summary>Overrides what a forecast otherwise chooses for itself. Only the precision can change a result.</summary>
internal sealed record ForecastTuning
{
    public Precision? Precision { get; init; }

    public int? PagesPerBatch { get; init; }

    public int? StrategiesPerItem { get; init; }

    public int? YearsPerLaunch { get; init; }
}
