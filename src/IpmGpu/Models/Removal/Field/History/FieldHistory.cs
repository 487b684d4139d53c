using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Kernels.Models.Removal.Field;
using IpmGpu.Models.Removal.Field.Fitting;
using IpmGpu.Models.Removal.Field.Parameters;
using IpmGpu.Models.Removal.Field.Simulation;
using IpmGpu.Models.Removal.Paper.History;
using IpmGpu.Models.Removal.Paper.Simulation;
using IpmGpu.Models.Removal.Settings;
using IpmGpu.Output;
using IpmGpu.Workflows.Comparison;
using IpmGpu.Workflows.Fitting;

namespace IpmGpu.Models.Removal.Field.History;

/// <summary>
/// The tables that follow from a fit of the field formulation. A predicted catch has the animals that the fit gives
/// its period, and a fresh deviation: with the fitted one, every interval would hold its catch by construction.
/// </summary>
internal sealed class FieldHistory(FieldModel model)
{
    private const int MostDraws = 800;
    private const int FewestDraws = 200;

    /// <summary>Draws times cells: 16 MB.</summary>
    private const int MostValues = 2_000_000;

    private readonly Lazy<FieldReplay> replay = new(() => new(model));

    public FitExtra Tables => new(
        [HistoryFiles.PredictedCatch, HistoryFiles.ObservedCatch, HistoryFiles.Rates, HistoryFiles.GrowthCurve],
        (posterior, folder, provenance) => Write(posterior, folder, provenance.Context));

    /// <param name="wanted">The number of draws. Absent: as many as make a file of modest size.</param>
    public FitExtra Pointwise(int? wanted) => new([LikelihoodFile.Name], (posterior, folder, provenance) =>
    {
        (string Name, string DataSet, double[] Observed)[] data =
        [
            .. model.Cells.Select(cell => (
                cell.Study is null
                    ? $"catch{cell.Name[FieldNames.Deviation.Length..]}"
                    : $"marks{cell.Name[FieldNames.MarksDeviation.Length..]}",
                cell.Study is null ? "catch" : "marks",
                Observed(cell))),
            .. model.Data.Ages.Select((animal, i) =>
                ($"size_at_age[{i + 1}]", "size_at_age", new[] { animal.Age, animal.Size, animal.Year })),
        ];
        // The quadrature costs nine densities a draw, so a large programme is scored only when asked.
        int? draws = wanted ?? (data.Length > FieldFit.MostDeviations ? 0 : MostDraws);
        if (LikelihoodFile.RowsFor(posterior, data.Length, draws) is not (int chains, int[] rows))
        {
            return [];
        }

        Draws values = new(
            [.. data.Select(datum => datum.Name)], chains,
            replay.Value.Pointwise(posterior.AtRows(rows), provenance.Context));
        var fingerprints = data.GroupBy(datum => datum.DataSet)
            .ToDictionary(set => set.Key, set => LikelihoodFile.Fingerprint(set.SelectMany(datum => datum.Observed)));
        new LikelihoodFile(values, fingerprints, model.Settings.Weights != new DataWeights()).Write(folder, provenance);
        return [LikelihoodFile.Name];
    });

    private static double[] Sum(IEnumerable<double[]> rows, int length)
    {
        double[] sum = new double[length];
        foreach (double[] row in rows)
        {
            for (int i = 0; i < length; i++)
            {
                sum[i] += row[i];
            }
        }

        return sum;
    }

    private double[] Observed(CatchCell cell) =>
    [
        cell.Year, cell.Period, cell.Caught, .. cell.Sets.Select(set => (double)model.Data.Sets[set].Caught),
        .. cell.Sizes.SelectMany(size => new[] { model.Settings.Sizes.Midpoint(size.Class), size.Count }),
    ];

    private List<string> Write(Draws posterior, OutputFolder folder, RunContext context)
    {
        Draws some = posterior.AtRows(Draws.EvenRows(
            posterior.Count, Math.Clamp(MostValues / Math.Max(1, model.Cells.Count), FewestDraws, MostDraws)));
        WritePredicted(folder, replay.Value.Predict(some, context), some.Count);
        WriteObserved(folder);
        WriteRates(folder, some, Draws.EvenRows(some.Count, 2 * FewestDraws));
        List<string> written = [HistoryFiles.PredictedCatch, HistoryFiles.ObservedCatch, HistoryFiles.Rates];
        return model.Data.Ages.Count > 0 ? [.. written, HistoryFiles.GrowthCurve] : written;
    }

    private void WritePredicted(OutputFolder folder, Prediction predicted, int draws)
    {
        var table = new DrawTable(draws, "by", "site", "year", "period", "gear", "size");
        List<double> observed = [];
        void Add(IEnumerable<(int Index, CatchCell Item)> cells, params object?[] key)
        {
            observed.Add(cells.Sum(cell => cell.Item.Caught));
            table.AddRow(Sum(cells.Select(cell => predicted.Catches[cell.Index]), draws), key);
        }

        (int Index, CatchCell Item)[] trapped = [.. model.Cells.Index().Where(cell => IsTrapped(cell.Item))];
        foreach (var gear in trapped.GroupBy(cell => cell.Item.Gear).OrderBy(gear => gear.Key))
        {
            string name = model.Parameters.Gears[gear.Key].Name;
            Add(gear, "gear", null, null, null, name, null);
            if (predicted.Sizes.TryGetValue(gear.Key, out double[][]? bySize))
            {
                ILookup<int, int> real =
                    gear.SelectMany(cell => cell.Item.Sizes).ToLookup(size => size.Class, size => size.Count);
                foreach ((int size, double[] counts) in bySize.Index())
                {
                    observed.Add(real[size].Sum());
                    table.AddRow(counts, "size", null, null, null, name, model.Settings.Sizes.Midpoint(size));
                }
            }

            foreach (var year in gear.GroupBy(cell => cell.Item.Year).OrderBy(year => year.Key))
            {
                Add(year, "year", null, model.Data.FirstYear + year.Key, null, name, null);
            }
        }

        foreach (var period in trapped.GroupBy(cell => (cell.Item.Site, cell.Item.Year, cell.Item.Period)))
        {
            (int site, int year, int index) = period.Key;
            Add(period, "period", model.Data.Sites[site].Name, model.Data.FirstYear + year, index + 1, null, null);
        }

        if (model.Cells.Index().Where(cell => cell.Item.Study is not null).ToArray() is [_, ..] occasions)
        {
            Add(occasions, "recaptures", null, null, null, null, null);
        }

        table.Write(folder[HistoryFiles.PredictedCatch], ("observed", row => observed[row]));
    }

    /// <summary>A capture by hand exists only where it took animals, so it cannot be predicted.</summary>
    private bool IsTrapped(CatchCell cell) =>
        cell.Study is null && model.Parameters.Gears[cell.Gear] != FieldCatalog.ByHand;

    private void WriteObserved(OutputFolder folder)
    {
        IEnumerable<object?[]> Rows(CatchCell cell)
        {
            string? gear = IsTrapped(cell) ? model.Parameters.Gears[cell.Gear].Name : null;
            object?[] key = [model.Data.Sites[cell.Site].Name, model.Data.FirstYear + cell.Year, cell.Period + 1, gear];
            return
            [
                [.. key, null, cell.Caught, gear is null ? null : model.TrapDays(cell)],
                .. cell.Sizes.Select(size =>
                    (object?[])[.. key, model.Settings.Sizes.Midpoint(size.Class), size.Count, null]),
            ];
        }

        ResultTable
            .Of("site,year,period,gear,size,count,trap_days", model.Cells.Where(c => c.Study is null).SelectMany(Rows))
            .WriteCsv(folder[HistoryFiles.ObservedCatch]);
    }

    /// <summary>The chance of capture in a trap-day is for the trapped sites' geometric mean area.</summary>
    private void WriteRates(OutputFolder folder, Draws draws, int[] rows)
    {
        FieldParameters parameters = model.Parameters;
        var rates = new DrawTable(rows.Length, "quantity", "gear", "year", "size");
        var growth = new GrowthTable(model.Data.Ages, rows.Length);
        var fixedValues = parameters.Shared.ToDictionary(shared => shared.Name, shared => shared.Prior.First);
        foreach (int row in rows)
        {
            double ValueOf(string name) => draws.Has(name) ? draws[name][row] : fixedValues[name];
            using var scratch = new HostScratch();
            var drawn = new ProgrammeRates(model.Settings, parameters, ValueOf, scratch);
            double area = Math.Exp(parameters.Sites.Where(site => site.InitialDensity is not null)
                .Select(site => Math.Log(ValueOf(site.Area.Name))).DefaultIfEmpty().Average());
            rates.Next();
            foreach ((int index, Gear gear) in model.Settings.Gears.Index())
            {
                // The seasonal activity at two times half a year apart cancels in their geometric mean.
                double[] chances = [.. drawn.CaptureHazards(index, 1, time: 0, deviation: 0, area)
                    .Zip(drawn.CaptureHazards(index, 1, time: 0.5, deviation: 0, area))
                    .Select(hazards => -double.ExpM1(-Math.Sqrt(hazards.First * hazards.Second)))];
                rates.AddBySize(model.Settings.Sizes, chances, "capture", gear.Name, null);
            }

            growth.Add(age => drawn.MeanSize(drawn[FieldIndex.AgeOrigin], age));
        }

        rates.Write(folder[HistoryFiles.Rates]);
        if (model.Data.Ages.Count > 0)
        {
            growth.Write(folder[HistoryFiles.GrowthCurve]);
        }
    }
}
