using System.Text.Json.Nodes;
using IpmGpu.Output;
using IpmGpu.Removal.History;
using IpmGpu.Removal.Runs;
using IpmGpu.Reports;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Reporting;

/// <summary>The page for whatever a folder holds: a fit, a forecast or both.</summary>
internal static class RemovalReport
{
    /// <summary>Ends a command. Damage to an earlier command's files does not turn its work into a failure.</summary>
    public static void Conclude(Scenario scenario, OutputFolder folder, IRunObserver? observer)
    {
        try
        {
            Write(scenario, folder);
        }
        catch (InputException damage)
        {
            observer?.Warning($"{folder[Page.FileName]} was not written. {damage.Message}");
        }
    }

    /// <summary>Keeps a page that is in the folder true. Drawing one would take longer than a small forecast.</summary>
    public static void Update(Scenario scenario, OutputFolder folder, IRunObserver? observer)
    {
        if (File.Exists(folder[Page.FileName]))
        {
            Conclude(scenario, folder, observer);
        }
    }

    public static void Write(Scenario scenario, OutputFolder folder)
    {
        JsonObject? fitRecord = RunRecord.Read(folder, FitStage.Name);
        JsonObject? forecastRecord = RunRecord.Read(folder, ForecastStage.Files.Name);
        JsonObject record = fitRecord ?? forecastRecord
            ?? throw new InputException($"{folder[RunRecord.FileName]} describes neither a fit nor a forecast.");

        // A forecast made later may have had another scenario than the fit.
        string text = $"{record["scenario"]}", where = folder[RunRecord.FileName];
        Scenario fitted = text == scenario.ToToml() ? scenario : new(where, TomlFile.Parse(text, where), null);
        string name = Path.GetFileName(new OutputOptions().FolderFor($"{record["scenario_path"]}"));
        var draft = new Draft(
            new Page(scenario.ReportWords.Title ?? name, Subtitle(fitted, fitRecord is not null, $"{record["seed"]}")),
            folder,
            fitted.Model,
            scenario.ReportWords);

        SavedFit? fit = SavedFit.Read(folder);
        bool hasPopulation = fit is not null && !fitted.Data.IsGrowthAlone;
        if (fit is { Converged: false })
        {
            draft.Page.Banner("The fit has not converged, so do not rely on the numbers on this page.");
        }

        if (hasPopulation)
        {
            CatchSection.Add(draft);
            AbundanceSection.Add(draft, fit!);
            GearSection.Add(draft);
            DeathSection.Add(draft);
        }

        if (fit is not null && File.Exists(folder[HistoryFiles.GrowthCurve]))
        {
            GrowthSection.Add(draft, fit, isTheQuestion: !hasPopulation);
        }

        if (forecastRecord is not null)
        {
            if (fit is not null && File.Exists(folder[PosteriorFiles.ArrowName]) && ForecastStage.IsStale(folder))
            {
                draft.Page.Banner("The forecast on this page was not made from the fit on this page.");
            }

            ForecastSection.Add(draft, new SavedForecast(draft, forecastRecord));
        }

        TrustSection.Add(draft, fit, hasPopulation);
        draft.Page.Write(folder);
    }

    private static string Subtitle(Scenario scenario, bool isFitted, string seed) =>
        (scenario.Data.IsGrowthAlone ? "Growth fitted to sizes at known ages"
            : isFitted ? "Size-structured removal model, fitted to trap catches"
            : "Size-structured removal model, forecast from an earlier fit")
        + (scenario.Model.Conventions == Settings.Conventions.PaperCode ? ", with paper-code conventions" : "")
        + $". Seed {seed}.";
}
