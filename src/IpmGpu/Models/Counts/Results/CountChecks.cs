using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Models.Counts.Fitting;
using IpmGpu.Output;
using IpmGpu.Workflows.Fitting;

namespace IpmGpu.Models.Counts.Results;

/// <summary>Compares each data set with its replicates under the posterior.</summary>
internal sealed class CountChecks(CountModel model)
{
    public const string Tests = "discrepancies";
    public const string Totals = "replicates";

    private const int MostDraws = 1000;

    private static readonly (string Name, Func<Replicator, IEnumerable<DataCell>> Cells)[] DataSets =
    [
        ("counts", draw => draw.Counts()),
        ("nest_success", draw => draw.Fates()),
        ("brood_size", draw => draw.Sizes()),
        ("juvenile_recaptures", draw => draw.Recaptures(isJuvenile: true)),
        ("adult_recaptures", draw => draw.Recaptures(isJuvenile: false)),
    ];

    public FitExtra Extra => new([ResultSet.FileOf(Tests), ResultSet.FileOf(Totals)], Write);

    /// <summary>Freeman and Tukey's, which needs no pooling of cells with small expectations.</summary>
    private static double Discrepancy(double value, double expected)
    {
        double gap = Math.Sqrt(value) - Math.Sqrt(expected);
        return gap * gap;
    }

    private IReadOnlyList<string> Write(Draws posterior, OutputFolder folder, Provenance provenance)
    {
        int[] rows = Draws.EvenRows(posterior.Count, MostDraws);
        Replicator[] draws = [.. rows.Zip(posterior.Rows(rows), (row, values) => new Replicator(
            model, values, new SeededRandom(provenance.Context.Seed, SeededRandom.Purpose.Replicates, row)))];
        var tests = new ResultTable("data_set", "observed", "replicated", "p_value");
        var totals = new ResultTable("data_set", "at", "observed", "median", "q2.5", "q97.5");
        foreach ((string name, var cellsOf) in DataSets)
        {
            provenance.Context.Cancellation.ThrowIfCancellationRequested();
            Compare(name, draws, cellsOf, tests, totals);
        }

        tests.WriteArrow(folder[ResultSet.FileOf(Tests)], provenance.ArrowMetadata);
        totals.WriteArrow(folder[ResultSet.FileOf(Totals)], provenance.ArrowMetadata);
        return Extra.Names;
    }

    private static void Compare(
        string name,
        Replicator[] draws,
        Func<Replicator, IEnumerable<DataCell>> cellsOf,
        ResultTable tests,
        ResultTable totals)
    {
        double[] observed = new double[draws.Length], replicated = new double[draws.Length];
        SortedDictionary<int, double> seen = [];
        Dictionary<int, double[]> simulated = [];
        foreach ((int i, Replicator draw) in draws.Index())
        {
            foreach (DataCell cell in cellsOf(draw))
            {
                observed[i] += Discrepancy(cell.Observed, cell.Expected);
                replicated[i] += Discrepancy(cell.Replicated, cell.Expected);
                if (cell.At is not { } at)
                {
                    continue;
                }

                if (i == 0)
                {
                    seen[at] = seen.GetValueOrDefault(at) + cell.Observed;
                    simulated.TryAdd(at, new double[draws.Length]);
                }

                simulated[at][i] += cell.Replicated;
            }
        }

        foreach ((int at, double total) in seen)
        {
            totals.Add(name, at, total, DrawSummary.Of(simulated[at]));
        }

        if (seen.Count > 0)
        {
            // Ties count half, as they are common in sparse tables.
            double beyond = replicated.Zip(observed, (twin, real) => (1 + twin.CompareTo(real)) / 2.0).Average();
            tests.Add(name, observed.Average(), replicated.Average(), beyond);
        }
    }
}
