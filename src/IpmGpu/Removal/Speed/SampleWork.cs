using IpmGpu.Devices;
using IpmGpu.Inference;
using IpmGpu.Removal.Fitting;
using IpmGpu.Removal.Forecasting;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Speed;

/// <summary>The two main computations on the simulated site, in any amount. Each returns the work done.</summary>
internal sealed class SampleWork
{
    private const int Draws = 1024;

    private readonly SampleSite sample = new();
    private readonly RemovalDensity density;
    private readonly double[][] points;
    private readonly Draws posterior;

    public SampleWork()
    {
        density = new RemovalDensity(sample.Model, sample.Site.Data);
        points = sample.Points(density.Columns, Draws, spread: 0.01);
        posterior = sample.Posterior(Draws);
    }

    /// <summary>Returns the points evaluated.</summary>
    public double Density(Device device, int count) =>
        density.Evaluate([.. Enumerable.Range(0, count).Select(i => points[i % Draws])], device).Length;

    /// <summary>Forecasts the default strategies, keeping only a summary. Returns the trajectory-years.</summary>
    /// <param name="context">The devices.</param>
    /// <param name="runs">Draws times replicates.</param>
    /// <param name="precision">Absent: the forecast's own choice.</param>
    public double Forecast(RunContext context, int runs, Precision? precision = null)
    {
        var settings = new ForecastSettings
        {
            Draws = Math.Min(runs, Draws),
            Replicates = Math.Max(1, runs / Draws),
            SummaryOnly = true,
        };
        DirectoryInfo folder = Directory.CreateTempSubdirectory("ipmgpu-speed-");
        try
        {
            var output = new ForecastOutput(folder.FullName, new Dictionary<string, string>());
            var tuning = new ForecastTuning { Precision = precision };
            return RemovalForecast.Run(sample.Model, settings, posterior, output, context, tuning).Trajectories
                * (double)settings.Years;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
