using System.Text.Json.Nodes;
using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Inference.Sampling;
using IpmGpu.Models.Removal.Data;
using IpmGpu.Models.Removal.Field.Fitting;
using IpmGpu.Models.Removal.Field.History;
using IpmGpu.Models.Removal.Field.Simulation;
using IpmGpu.Models.Removal.Field.Sites;
using IpmGpu.Models.Removal.Forecast.Runs;
using IpmGpu.Models.Removal.Import;
using IpmGpu.Models.Removal.Keys;
using IpmGpu.Models.Removal.Paper.History;
using IpmGpu.Models.Removal.Reporting;
using IpmGpu.Models.Removal.Settings;
using IpmGpu.Output;
using IpmGpu.Reports;
using IpmGpu.Scenarios;
using IpmGpu.Tables;
using IpmGpu.Workflows.Contracts;
using IpmGpu.Workflows.Fitting;

namespace IpmGpu.Models.Removal.Formulations;

/// <summary>Our own formulation: many sites, expected numbers, and Poisson catches whose rate varies.</summary>
internal sealed class FieldFormulation(RemovalScenario scenario) : IFormulation
{
    private static CatchPredictor Paper => PaperFormulation.Predictor with { Change = ToPaper };

    private ModelSettings Model => scenario.Model;

    public static FitResult Sample(
        RemovalScenario scenario, ProgrammeData data, RunContext context, ICheckpointStore? checkpoints) =>
        FieldFit.Run(scenario.Model, data, scenario.Fit, context, checkpoints);

    public FitJob Fit()
    {
        ProgrammeReading reading = ProgrammeReader.Read(scenario);
        var history = new FieldHistory(new(Model, reading.Data));
        return new(reading.Files, reading.Warnings, (context, store) => Sample(scenario, reading.Data, context, store))
        {
            Sites = [.. reading.Data.Sets.Select(set => reading.Data.Sites[set.Site].Name).Distinct()],
            Extras =
                [history.Tables, history.Pointwise(scenario.PointwiseDraws), SiteTables.Extra(Model, reading.Data)],
        };
    }

    public ResultTable Density(string points, RunOptions options)
    {
        ProgrammeReading reading = ProgrammeReader.Read(scenario);
        options.Observer.Warn(reading.Warnings);
        var replay = new FieldReplay(new(Model, reading.Data));
        var file = NumericTable.Read(points);
        IReadOnlyList<string> names = replay.Columns;
        Draws values = new(names, Chains: 1, file.Columns(names));
        using var devices = DeviceSet.Open(options);
        FieldDensity[] rows = replay.Terms(values, devices.Context);
        ResultTable table = new ResultTable()
            .Add("catch", rows.Select(row => row.Catch))
            .Add("allocation", rows.Select(row => row.Allocation))
            .Add("sizes", rows.Select(row => row.Sizes))
            .Add("marks", rows.Select(row => row.Marks))
            .Add("deviations", rows.Select(row => row.Deviations));
        return (Model.HasAges ? table.Add("ages", rows.Select(row => row.Ages)) : table)
            .Add("prior", rows.Select(row => row.Prior));
    }

    public ISimulator Simulator() => new FieldSimulator(scenario);

    public RefitPlan Refits()
    {
        ProgrammeData data = ProgrammeReader.Read(scenario).Data;
        IEnumerable<CatchRecord> sets = data.Sets.Where(set => set.Gear != ProgrammeSet.WithoutEffort).Select(set =>
            new CatchRecord(
                data.Sites[set.Site].Name, data.FirstYear + set.Year, set.Period + 1, Model.Gears[set.Gear].Name,
                set.TrapDays, set.Caught));
        RefitPlan plan = RemovalRefitPlan.Of(scenario.Data, sets);

        IEnumerable<double[]> Predict(HeldOutYear year)
        {
            var fitted = (RemovalScenario)year.Fitted;
            return new HeldOutCatches(fitted.Model, ProgrammeReader.Read(fitted).Data, data, year).Draw();
        }

        // Without the catch there would be no sites.
        return plan with
        {
            Quantities = Model.Process.IsClosed ? [FieldNames.Adults] : [FieldNames.Density, .. plan.Quantities],
            DataSets = [.. plan.DataSets.Except([scenario.Data.Catch.Name])],
            Predictors = [new("field", Predict), .. PaperApplies(data) ? [Paper] : Array.Empty<CatchPredictor>()],
        };
    }

    public ForecastInputs Forecast() => new(scenario);

    public void Report(ReportBuilder draft, SavedFit? fit, JsonObject? forecast)
    {
        if (fit is not null)
        {
            SiteSection.Add(draft, fit);

            // Without measured animals, the sizes at which a gear works would be its prior's.
            if (!Model.Process.IsClosed && draft.Rows(HistoryFiles.ObservedCatch).Without("size", "").Length > 0)
            {
                GearSection.Add(draft);
            }

            if (File.Exists(draft.Folder[HistoryFiles.GrowthCurve]))
            {
                GrowthSection.Add(draft, fit, isTheQuestion: false);
            }
        }

        if (forecast is not null)
        {
            var saved = new SavedForecast(draft, forecast);
            ForecastSection.Add(draft, saved);
            SiteForecastSection.Add(draft, saved);
        }

        TrustSection.Add(draft, fit);
        if (fit is not null)
        {
            ParameterSection.AddField(draft, fit);
        }
    }

    /// <summary>The same sheets, season and gears, under the paper's own priors and sampler settings.</summary>
    private static void ToPaper(ScenarioEdit edit)
    {
        foreach (string key in edit.Entries.Keys.Except(["model", "data", "sizes", "season", "gear", "fit"]).ToList())
        {
            edit.Entries.Remove(key);
        }

        edit.Remove("data", key => key is "covariates" or "sites" or "marks_site");
        edit.Remove("season", key => key is "recruit_periods");
        edit.Remove("fit", key => key is "rungs" or "warmup");
    }

    /// <summary>The paper formulation needs one site and sizes, and its priors are for the green crab's grid.</summary>
    private bool PaperApplies(ProgrammeData data)
    {
        if (data.Sets.DistinctBy(set => set.Site).Count() > 1 || data.Measured.Count == 0 || Model.Process.IsClosed
            || Model.Sizes != new ModelSettings().Sizes)
        {
            return false;
        }

        ScenarioSource source = scenario.ToSource();
        ToPaper(new(source.Entries));
        return new Findings().Attempt(() => SiteReader.Read(new RemovalScenario(source))) is not null;
    }
}
