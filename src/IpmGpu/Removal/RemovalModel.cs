using IpmGpu.Devices;
using IpmGpu.Inference;
using IpmGpu.Output;
using IpmGpu.Removal.Forecasting;
using IpmGpu.Removal.Runs;

namespace IpmGpu.Removal;

/// <summary>Fits and forecasts the size-structured removal model of Keller et al.</summary>
/// <remarks>
/// Each method throws <see cref="InputException"/> for input that cannot be used, <see cref="DeviceException"/> for a
/// named device that cannot, <see cref="IOException"/> when a write fails and <see cref="OperationCanceledException"/>
/// when cancelled. After the last two, <see cref="EarlierRun.Resume"/> carries on.
/// </remarks>
public static class RemovalModel
{
    /// <summary>Forecasts from an Arrow or CSV file of draws. The field data are not read.</summary>
    public static void Forecast(Scenario scenario, string posterior, OutputOptions? output = null, RunOptions? options = null)
    {
        Draws draws = RemovalForecast.ReadPosterior(scenario.Model, scenario.Forecast, posterior);
        InFolder(scenario, output ??= new(), options, (folder, context) =>
        {
            new ForecastStage(scenario, InputChecksum.Of(posterior), folder, output, context).Run(draws);
            return folder.Root;
        });
    }

    private static T InFolder<T>(
        Scenario scenario, OutputOptions output, RunOptions? options, Func<OutputFolder, RunContext, T> work)
    {
        OptionRange.Check("keep", output.Keep, 1, int.MaxValue);
        using var devices = DeviceSet.Open(options ?? new());
        using var folder = new OutputFolder(output.FolderFor(scenario.Path));
        return folder.Guard(() => work(folder, devices.Context));
    }
}
