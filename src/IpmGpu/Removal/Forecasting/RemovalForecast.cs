using IpmGpu.Inference;
using IpmGpu.Kernels.Removal.Forecasting;
using IpmGpu.Removal.Forecasting.Files;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Forecasting;

/// <summary>Forecasts every strategy from posterior draws, and streams the results to files.</summary>
internal static class RemovalForecast
{
    /// <summary>The posterior columns that a forecast needs.</summary>
    public static IReadOnlyList<string> Columns(ModelSettings model, ForecastSettings settings) =>
        new ForecastParameters(model, settings).Columns;

    /// <summary>Reads those columns from an Arrow or CSV file.</summary>
    /// <exception cref="InputException">Names the file, row and cause of each problem.</exception>
    public static Draws ReadPosterior(ModelSettings model, ForecastSettings settings, string path) =>
        new ForecastParameters(model, settings).Read(path);

    /// <summary>Refuses a forecast that is too large, so that a caller can do so before a long fit.</summary>
    public static void CheckSize(ModelSettings model, ForecastSettings settings) =>
        ForecastSize.Check(model, settings, settings.Draws);

    /// <summary>After any exception the finished pages stay on disk, for a later call to resume from.</summary>
    /// <exception cref="InputException">
    /// The posterior or the size is refused, or other inputs began the files.
    /// </exception>
    /// <exception cref="OperationCanceledException">The context's cancellation was asked for.</exception>
    public static ForecastOutcome Run(
        ModelSettings model,
        ForecastSettings settings,
        Draws posterior,
        ForecastOutput output,
        RunContext context,
        ForecastTuning? tuning = null)
    {
        long bytes = ForecastSize.Check(model, settings, posterior.Count);
        if (!output.Resume)
        {
            ForecastSize.CheckRoom(output.Folder, bytes);
        }

        var plan = new ForecastPlan(model, settings, posterior);
        var paging = new Paging(plan);
        var precision = tuning?.Precision ?? plan.ChoosePrecision();
        tuning = (tuning ?? new()) with { Precision = precision };
        using var files =
            new ForecastFiles(plan, paging, output, Fingerprint.Of(plan, precision, context.Seed, output));
        long resumed = files.Trajectories;
        var workers = new List<DeviceWorker>();
        try
        {
            workers.AddRange(
                context.Devices.Select(device => new DeviceWorker(device, plan, paging, context.Seed, tuning)));
            using var pipeline = new Pipeline(workers, paging, files.Pages, context.Cancellation);
            Report();
            pipeline.Drain((page, results) =>
            {
                RefuseOverflow(plan, page, results);
                files.Append(page, results);
                Report();
            });
        }
        finally
        {
            workers.ForEach(worker => worker.Dispose());
        }

        return new ForecastOutcome(files.Finish(context), plan.Draws, plan.Trajectories, resumed, precision);

        void Report() => context.Observer?.Progress(
            "forecasting",
            (double)files.Trajectories / plan.Trajectories,
            $"{files.Trajectories:N0} of {plan.Trajectories:N0} trajectories");
    }

    private static void RefuseOverflow(ForecastPlan plan, Page page, BatchResults results)
    {
        for (int strategy = 0; strategy < page.Strategies; strategy++)
        {
            ReadOnlySpan<double> catches = results.Of(page, strategy, 0, plan.Layout.Quantities - 1);
            for (int run = 0; run < catches.Length; run++)
            {
                if (!double.IsFinite(catches[run]))
                {
                    throw new InputException(
                        $"The posterior's draw {plan.PosteriorRowOf(page.FirstRun + run) + 1} gives a population that "
                        + $"is not a number, or is above {ForecastKernel.MostAnimals:0e0} animals. Check that draw's "
                        + "values, and the scenario's priors for recruits.");
                }
            }
        }
    }
}
