using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Workflows.Fitting;

namespace IpmGpu.Workflows.Comparison;

/// <summary>What a model with few data supplies so that its fits can be compared.</summary>
/// <param name="Data">Each datum's name, its data set, and the numbers that were observed.</param>
/// <param name="Evaluate">For each draw, given as a row of the posterior, the log likelihood of each datum.</param>
/// <param name="IsWeighted">Whether the fit raised some data's likelihood to a power.</param>
internal sealed record PointwiseExtra(
    IReadOnlyList<(string Name, string DataSet, double[] Observed)> Data,
    Func<double[][], RunContext, double[][]> Evaluate,
    bool IsWeighted = false)
{
    public FitExtra Extra => new([LikelihoodFile.Name], (posterior, folder, provenance) =>
    {
        if (LikelihoodFile.RowsFor(posterior, Data.Count, wanted: null) is not var (chains, rows))
        {
            return [];
        }

        double[][] byDraw = Evaluate([.. posterior.Rows(rows)], provenance.Context);
        double[][] byDatum = [.. Data.Select((_, i) => Array.ConvertAll(byDraw, draw => draw[i]))];
        var values = new Draws([.. Data.Select(datum => datum.Name)], chains, byDatum);
        var fingerprints = Data.GroupBy(datum => datum.DataSet, datum => datum.Observed)
            .ToDictionary(set => set.Key, set => LikelihoodFile.Fingerprint(set.SelectMany(numbers => numbers)));
        new LikelihoodFile(values, fingerprints, IsWeighted).Write(folder, provenance);
        return [LikelihoodFile.Name];
    });
}
