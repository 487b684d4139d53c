using IpmGpu.Removal.Settings;
using IpmGpu.Removal.Settings.Keys;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal;

/// <summary>A validated scenario file: the model, where its data are, and how to fit and forecast it.</summary>
public sealed class Scenario
{
    private readonly Section root;

    internal Scenario(string path, TomlEntries entries, string? dataDirectory)
    {
        Path = path;
        DataDirectory = dataDirectory ?? System.IO.Path.GetDirectoryName(path) ?? "";
        root = new Section(path, entries);
        root.Text("model", null, "\"removal\"", model => model.Equals("removal", StringComparison.OrdinalIgnoreCase));
        if (root["model"] is null)
        {
            root.Report("model", "is missing. Start the file with model = \"removal\".");
        }

        var conventions = root.Choice("conventions", Conventions.Equations);
        var data = DataKeys.Read(root.Table("data"));
        var sizes = ModelKeys.ReadSizes(root.Table("sizes"));
        var (season, periodStarts) = ModelKeys.ReadSeason(root.Table("season"));
        var (gears, aliases) = GearKeys.Read(root.Table("gear"));
        Data = data with { GearAliases = aliases, PeriodStarts = periodStarts };
        Model = new ModelSettings
        {
            Conventions = conventions,
            Sizes = sizes,
            Season = season,
            Gears = gears,
            Priors = PriorKeys.Read(root.Table("priors"), gears),
        };
        Fit = FitKeys.Read(root.Table("fit"));
        Forecast = ForecastKeys.Read(root.Table("forecast"), Model);
        root.ThrowIfInvalid();
    }

    internal string Path { get; }

    internal string DataDirectory { get; }

    internal ModelSettings Model { get; }

    internal FitSettings Fit { get; }

    internal ForecastSettings Forecast { get; }

    internal DataSettings Data { get; }

    /// <summary>Reads and validates a scenario. The data files are not opened.</summary>
    /// <param name="path">A TOML file.</param>
    /// <param name="dataDirectory">Where relative data paths start. Absent: the scenario's folder.</param>
    /// <exception cref="InputException">Lists every problem, each with its line.</exception>
    public static Scenario Load(string path, string? dataDirectory = null) =>
        new(path, TomlFile.Read(path), dataDirectory);

    /// <summary>The scenario with every default written out. It loads back to the same settings.</summary>
    internal string ToToml() => root.ToToml();

    /// <summary>Where a data path of the scenario points. Either slash parts folders, on any system.</summary>
    internal string ResolveDataPath(string path) => System.IO.Path.Combine(DataDirectory, path.Replace('\\', '/'));
}
