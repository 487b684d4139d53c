using IpmGpu.Core;
using IpmGpu.Inference.Diagnostics;
using IpmGpu.Inference.Parameters;
using IpmGpu.Kernels.Models.Removal.Field;
using IpmGpu.Models.Removal.Data;
using IpmGpu.Models.Removal.Field.Parameters;
using IpmGpu.Models.Removal.Settings;
using IpmGpu.Output;
using IpmGpu.Workflows.Fitting;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Random;

namespace IpmGpu.Models.Removal.Field.Sites;

/// <summary>
/// What a fit says of each trapped site as a whole. Trends, ranks and totals are found within each draw, so that their
/// intervals allow for what the sites and years share.
/// </summary>
internal sealed class SiteTables
{
    public const string Sites = "sites.csv";
    public const string Estimates = "site-estimates.csv";

    /// <summary>A log area with this standard deviation has a 95% interval that spans a factor of four.</summary>
    private const double SettledSd = 0.35;

    private readonly ProgrammeData data;
    private readonly FieldParameters parameters;
    private readonly Draws posterior;
    private readonly int[] rows;
    private readonly DrawTable estimates;

    private SiteTables(ModelSettings model, ProgrammeData data, Draws posterior)
    {
        (this.data, parameters) = (data, new(model, data));
        this.posterior = posterior;
        rows = [.. Enumerable.Range(0, posterior.Count)];
        estimates = new(posterior.Count, "site", "quantity");
    }

    private int LastYear => data.FirstYear + data.Years - 1;

    public static FitExtra Extra(ModelSettings model, ProgrammeData data) =>
        new([Sites, Estimates], (posterior, folder, provenance) =>
        {
            new SiteTables(model, data, posterior).Write(model, folder, provenance.Context.Seed);
            return [Sites, Estimates];
        });

    private void Write(ModelSettings model, OutputFolder folder, ulong seed)
    {
        var random = new Xoshiro256StarStar((int)(seed ^ (seed >> 32)));
        IGrouping<int, ProgrammeSet>[] trapped = [.. data.Sets.GroupBy(set => set.Site)];
        double[][] densities = [.. trapped.Select(sets => Column(FieldNames.Density, sets.Key, LastYear))];
        double[] allAdults = new double[rows.Length], allLeft = new double[rows.Length];
        var sites = new ResultTable(
            "site", "latitude", "longitude", "first_year", "last_year", "trap_days", "caught", "removed",
            "area_from_prior");
        foreach ((IGrouping<int, ProgrammeSet> sets, double[] density) in trapped.Zip(densities))
        {
            TrappingSite site = data.Sites[sets.Key];
            (int first, int last) = (data.FirstYear + sets.Min(s => s.Year), data.FirstYear + sets.Max(s => s.Year));
            sites.Add(
                site.Name, site.Position?.Latitude, site.Position?.Longitude, first, last,
                sets.Where(set => set.Gear != ProgrammeSet.WithoutEffort).Sum(set => set.TrapDays),
                sets.Sum(set => (long)set.Caught), sets.Sum(set => (long)set.Caught - set.Released),
                RestsOnPrior(parameters.Sites[sets.Key].Area) ? 1 : 0);

            double[] ranks = Map(row => 1 + densities.Count(other => other[row] > density[row]));
            estimates.AddRow(density, site.Name, "density");
            estimates.AddRow(ranks, site.Name, "rank");
            estimates.AddRow(ranks.Select(rank => rank == 1 ? 1.0 : 0), site.Name, "highest");
            if (last > first)
            {
                double[] trend = Trend(sets.Key, first, last);
                estimates.AddRow(trend, site.Name, "trend");
                estimates.AddRow(trend.Select(change => change < 0 ? 1.0 : 0), site.Name, "falling");
            }

            // The posterior holds the expected number, about which the animals that are left are Poisson.
            double[][] classes =
                [.. Enumerable.Range(1, model.Sizes.Classes)
                    .Select(k => Column(FieldNames.FinalAbundance, sets.Key, k))];
            double[] left = Map(row => PoissonCount.Draw(random, classes.Sum(animals => animals[row])));
            AddToTotal(allAdults, Column(FieldNames.Adults, sets.Key, LastYear), site.Name, "adults");
            AddToTotal(allLeft, left, site.Name, "left");
        }

        estimates.AddRow(allAdults, null, "adults");
        estimates.AddRow(allLeft, null, "left");
        estimates.Write(folder[Estimates]);
        sites.WriteCsv(folder[Sites]);
    }

    private void AddToTotal(double[] total, double[] own, string site, string quantity)
    {
        estimates.AddRow(own, site, quantity);
        Array.ForEach(rows, row => total[row] += own[row]);
    }

    /// <summary>The yearly change, as a share, of a straight line through the log densities.</summary>
    private double[] Trend(int site, int first, int last)
    {
        double[] years = Generate.LinearRange(first, last);
        double[][] densities = [.. years.Select(year => Column(FieldNames.Density, site, (int)year))];
        return Map(row =>
            Math.Exp(Fit.Line(years, [.. densities.Select(year => Math.Log(Math.Max(year[row], 1e-30)))]).B) - 1);
    }

    /// <summary>Whether the data leave the area within no factor of four, or its prior over half as wide.</summary>
    private bool RestsOnPrior(NormalMember area)
    {
        if (!area.IsFree)
        {
            return true;
        }

        double variance = area.OwnSd * area.OwnSd;
        if (area.Sd is not null)
        {
            NamedParameter mean = parameters.Shared[FieldIndex.AreaMeanlog], sd = parameters.Shared[FieldIndex.AreaSd];
            double At(double z) => mean.Prior.Quantile(Normal.CDF(0, 1, z), mean.Range.Lower, mean.Range.Upper);
            variance = Math.Pow((At(1) - At(-1)) / 2, 2)
                + (sd.IsFree ? posterior[sd.Name].Average(value => value * value) : sd.Prior.First * sd.Prior.First);
        }

        double found = Moments.Of(Array.ConvertAll(posterior[area.Name], Math.Log)).Variance;
        return found > Math.Min(SettledSd * SettledSd, variance / 4);
    }

    private double[] Column(string name, int site, int index) =>
        posterior[FieldNames.At(name, data.Sites[site].Name, index)];

    private double[] Map(Func<int, double> ofRow) => [.. rows.Select(ofRow)];
}
