using IpmGpu.Inference;
using IpmGpu.Output;
using IpmGpu.Removal.Reporting;
using IpmGpu.Removal.Runs;
using IpmGpu.Removal.Settings;
using IpmGpu.Removal.Settings.Keys;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal;

/// <summary>A validated scenario file: the model, where its data are, and how to fit and forecast it.</summary>
public sealed class Scenario : ModelScenario
{
    internal Scenario(string path, TomlEntries entries, string? dataDirectory)
        : this(new ScenarioSource(path, entries, dataDirectory))
    {
    }

    internal Scenario(ScenarioSource source)
        : base(source, "removal")
    {
        var conventions = Root.Choice("conventions", Conventions.Equations);
        var data = DataKeys.Read(Root.Table("data"));
        var sizes = SizeKeys.Read(Root.Table("sizes"), new ModelSettings().Sizes);
        var (season, periodStarts) = ModelKeys.ReadSeason(Root.Table("season"));
        var (gears, aliases) = GearKeys.Read(Root.Table("gear"));
        Data = data with { GearAliases = aliases, PeriodStarts = periodStarts };
        var model = new ModelSettings
        {
            Conventions = conventions,
            Sizes = sizes,
            Season = season,
            Gears = gears,
            Process = ProcessKeys.Read(Root.Table("process")),
            Weights = ProcessKeys.ReadWeights(Root.Table("weights"), data),
            HasAges = data.SizeAtAge.Files.Count > 0,
        };
        Model = model with { Priors = PriorKeys.Read(Root.Table("priors"), model, Path) };
        Section fit = Root.Table("fit");
        Fit = FitKeys.Read(fit);
        PointwiseDraws = fit.OptionalInteger("pointwise_draws", null, 0, Limits.ForecastDraws);
        Forecast = ForecastKeys.Read(Root.Table("forecast"), Model);
        ReportWords = ReportSettings.Read(Root.Table("report"));
        Root.ThrowIfInvalid();
    }

    internal ModelSettings Model { get; }

    internal FitSettings Fit { get; }

    /// <summary>How many draws log-likelihood.arrow holds, if the scenario says.</summary>
    internal int? PointwiseDraws { get; }

    internal ForecastSettings Forecast { get; }

    internal DataSettings Data { get; }

    internal ReportSettings ReportWords { get; }

    /// <summary>Reads and validates a scenario of the removal model. The data files are not opened.</summary>
    /// <param name="path">A TOML file.</param>
    /// <param name="dataDirectory">Where relative data paths start. Absent: the scenario's folder.</param>
    /// <exception cref="InputException">Lists every problem, each with its line.</exception>
    public static new Scenario Load(string path, string? dataDirectory = null) =>
        From(ModelScenario.Load(path, dataDirectory));

    /// <summary>The same scenario, as one of the removal model.</summary>
    /// <exception cref="InputException">It is of another model.</exception>
    public static Scenario From(ModelScenario scenario) => scenario as Scenario ?? throw new InputException(
        $"{scenario.Path}: this command is for the removal model, not the {scenario.ModelName} model.");

    /// <inheritdoc/>
    /// <remarks>A posterior that the scenario names stands in for the fit.</remarks>
    public override FitOutcome? Run(OutputOptions? output = null, RunOptions? options = null)
    {
        if (Forecast.Posterior is null)
        {
            return RemovalModel.Run(this, output, options);
        }

        RemovalModel.Forecast(this, null, output, options, RemovalReport.Conclude);
        return null;
    }

    /// <inheritdoc/>
    public override FitOutcome RunFit(OutputOptions? output = null, RunOptions? options = null) =>
        RemovalModel.Fit(this, output, options);

    /// <inheritdoc/>
    public override void RunForecast(string? posterior, OutputOptions? output = null, RunOptions? options = null) =>
        RemovalModel.Forecast(this, posterior, output, options);

    /// <inheritdoc/>
    public override string Check(RunOptions? options = null)
    {
        string forecast = new ForecastInputs(this).Describe();
        if (Forecast.Posterior is not null && Data.Traps.Files.Count == 0)
        {
            return forecast;
        }

        var check = DataCheck.Run(this);
        foreach (string warning in check.Warnings)
        {
            options?.Observer?.Warning(warning);
        }

        return Data.IsGrowthAlone ? $"{check}" : $"{check}\n{forecast}";
    }

    /// <inheritdoc/>
    public override void WriteDensity(string points, TextWriter output, RunOptions? options = null) =>
        RemovalModel.Density(this, points, options).WriteCsv(output);

    internal override void WriteReport(OutputFolder folder, IRunObserver? observer) =>
        RemovalReport.Write(this, folder);
}
