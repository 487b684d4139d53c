using IpmGpu.Devices;
using IpmGpu.Output;
using IpmGpu.Output.Formats;
using IpmGpu.Scenarios;

namespace IpmGpu;

/// <summary>A validated scenario of any model, with what the commands can do to it.</summary>
/// <remarks>
/// A method throws <see cref="InputException"/> for input that cannot be used, and when the model lacks that step.
/// </remarks>
public abstract class ModelScenario
{
    /// <summary>A model's constructor reads its keys from <see cref="Root"/>, then throws what is invalid.</summary>
    private protected ModelScenario(ScenarioSource source, string modelName)
    {
        (Path, ModelName) = (source.Path, modelName);
        DataDirectory = source.DataDirectory ?? System.IO.Path.GetDirectoryName(Path) ?? "";
        Root = new Section(Path, source.Entries);
        Root.Text(
            "model", null, $"\"{modelName}\"", name => name.Equals(modelName, StringComparison.OrdinalIgnoreCase));
        if (Root["model"] is null)
        {
            Root.Report("model", $"is missing. Start the file with model = \"{modelName}\".");
        }
    }

    /// <summary>The value of the <c>model</c> key, in lower case.</summary>
    public string ModelName { get; }

    internal string Path { get; }

    internal string DataDirectory { get; }

    private protected Section Root { get; }

    /// <summary>Reads and validates a scenario of the model that it names. The data files are not opened.</summary>
    /// <param name="path">A TOML file.</param>
    /// <param name="dataDirectory">Where relative data paths start. Absent: the scenario's folder.</param>
    /// <exception cref="InputException">Lists every problem, each with its line.</exception>
    public static ModelScenario Load(string path, string? dataDirectory = null) =>
        ModelCatalog.Read(new(path, TomlFile.Read(path), dataDirectory));

    /// <summary>Draws report.html again from the files of an output folder alone.</summary>
    public static void Report(string folder, IRunObserver? observer = null)
    {
        string record = System.IO.Path.Combine(folder, RunRecord.FileName);
        if (JsonFile.Read(record)?["scenario"]?.ToString() is not { } text)
        {
            throw new InputException($"{folder} holds no results: {record} is missing or damaged.");
        }

        ModelScenario scenario = ModelCatalog.Read(new(record, TomlFile.Parse(text, record), null));
        using var results = new OutputFolder(folder);
        scenario.WriteReport(results, observer);
    }

    /// <summary>Does everything that the scenario describes. Returns how its fit ended, if it has one.</summary>
    public abstract FitOutcome? Run(OutputOptions? output = null, RunOptions? options = null);

    /// <summary>Fits the model to the scenario's data, and no more.</summary>
    public virtual FitOutcome RunFit(OutputOptions? output = null, RunOptions? options = null) => throw Lacks("fit");

    /// <summary>Forecasts from an Arrow or CSV file of draws. Absent: the one that the scenario names.</summary>
    public virtual void RunForecast(string? posterior, OutputOptions? output = null, RunOptions? options = null) =>
        throw Lacks("forecast");

    /// <summary>Reads the inputs, and says what was understood, laid out for a terminal.</summary>
    public virtual string Check(RunOptions? options = null) => throw Lacks("check");

    /// <summary>Writes CSV with the terms of the log density at each row of a table.</summary>
    public virtual void WriteDensity(string points, TextWriter output, RunOptions? options = null) =>
        throw Lacks("density");

    /// <summary>Writes report.html from the folder's files. It may not open the data.</summary>
    internal virtual void WriteReport(OutputFolder folder, IRunObserver? observer) => throw Lacks("report");

    /// <summary>The scenario with every default written out. It loads back to the same settings.</summary>
    internal string ToToml() => Root.ToToml();

    /// <summary>Where a data path of the scenario points. Either slash parts folders, on any system.</summary>
    internal string ResolveDataPath(string path) => System.IO.Path.Combine(DataDirectory, path.Replace('\\', '/'));

    /// <summary>Does work with the devices open and the output folder locked.</summary>
    internal T InFolder<T>(OutputOptions output, RunOptions? options, Func<OutputFolder, RunContext, T> work)
    {
        OptionRange.Check("keep", output.Keep, 1, int.MaxValue);
        using var devices = DeviceSet.Open(options ?? new());
        using var folder = new OutputFolder(output.FolderFor(Path));
        var copies = new TableCopies(folder, options ?? new());
        return folder.Guard(() => copies.After(() => work(folder, devices.Context), output.Format));
    }

    private InputException Lacks(string step) =>
        new($"{Path}: the {ModelName} model has no {step}. 'ipmgpu run' does all that it has.");
}
