using IpmGpu.Devices;

namespace IpmGpu.Removal.Forecasting;

/// <summary>Where a forecast's files go.</summary>
/// <param name="Folder">It must exist. Earlier files of the same names are replaced.</param>
/// <param name="Metadata">For the Arrow schemas. A resumed forecast must be given the same.</param>
/// <param name="Resume">Keep what a stopped forecast finished. Without its files, start from the beginning.</param>
internal sealed record ForecastOutput(string Folder, IReadOnlyDictionary<string, string> Metadata, bool Resume = false)
{
    public const string Trajectories = "forecast.arrow";
    public const string Yearly = "forecast-yearly.arrow";
    public const string Summary = "forecast-summary.csv";

    /// <summary>Exists from the start of a forecast until its files are in place.</summary>
    public const string Progress = "forecast.progress";

    /// <summary>Opens an unfinished file to read and write, creating it if need be.</summary>
    public Func<string, Stream> Open { get; init; } =
        path => new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);

    public string PathOf(string name) => Path.Combine(Folder, name);
}

/// <summary>What a finished forecast did.</summary>
/// <param name="Files">The names of the files written.</param>
/// <param name="Draws">The posterior draws used.</param>
/// <param name="Trajectories">Strategies times draws times replicates.</param>
/// <param name="Resumed">The trajectories among them that an earlier run had finished.</param>
/// <param name="Precision">That of the arithmetic.</param>
internal sealed record ForecastOutcome(
    IReadOnlyList<string> Files, int Draws, long Trajectories, long Resumed, Precision Precision);
