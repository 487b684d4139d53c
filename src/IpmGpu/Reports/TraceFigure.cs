using IpmGpu.Inference;

namespace IpmGpu.Reports;

/// <summary>For each variable, a few chains' traces and its posterior beside its prior.</summary>
internal static class TraceFigure
{
    private const int Chains = 3;
    private const int Points = 80;
    private const int Bins = 30;

    private const string AboutPriors = " and the prior on one scale. A prior that lies along the axis is far wider "
        + "than the posterior; one that matches it was not moved by the data.";

    public static Figure Of(string name, string title, Draws draws, IEnumerable<Traced> variables, SavedFit fit) => new(
        name,
        title,
        $"Left of each pair: {Words.Count(Math.Min(Chains, draws.Chains), "chain")} of {draws.Chains:N0}, thinned, "
        + "which should overlap without drifting. Right: the posterior"
        + (variables.All(variable => variable.Prior is null) ? "." : AboutPriors),
        [
            .. variables.SelectMany(variable => new[]
            {
                Trace(variable.Name, draws[variable.Name], draws.Chains),
                Density(variable, draws[variable.Name], fit[variable.Name]),
            }),
        ])
    {
        Columns = 4,
        PanelHeight = 148,
    };

    private static Plot Trace(string name, double[] column, int chains)
    {
        int length = column.Length / chains, points = Math.Min(Points, length);
        int[] kept = [.. Enumerable.Range(0, points).Select(point => (int)((long)point * length / points))];
        var plot = new Plot(new Scale("Draw") { Min = 0, Max = length, Step = length }, "") { Title = name };
        for (int chain = 0; chain < Math.Min(Chains, chains); chain++)
        {
            plot.Line(
                kept.Select(draw => draw + 1.0),
                kept.Select(draw => column[(chain * length) + draw]),
                Pen.Series(chain) with { Dash = Dash.Solid, Width = 0.7 });
        }

        return plot;
    }

    private static Plot Density(Traced variable, double[] column, SavedRow summary)
    {
        // Room for the tails, without letting a long one squeeze the rest.
        double margin = 0.45 * (summary["q97.5"] - summary["q2.5"]);
        (double lower, double upper) = variable.Prior?.Support ?? (column.Min(), column.Max());
        (lower, upper) = (Math.Max(lower, variable.Lower), Math.Min(upper, variable.Upper));
        (double from, double to) =
            (Math.Max(lower, summary["q2.5"] - margin), Math.Min(upper, summary["q97.5"] + margin));
        Histogram bins = variable.Prior is null && to > from && column.All(double.IsInteger)
            ? Histogram.OverCounts(from, to, Bins)
            : Histogram.Over(from, to, Bins);
        Plot plot = new Plot("Value", new Scale("Density") { Min = 0, Format = _ => "" }) { Title = variable.Name }
            .Bars(bins.Midpoints, bins.Shares(column), Pen.Series(5, "Posterior"), bins.Width);
        if (variable.Prior is not { } prior)
        {
            return plot;
        }

        double Below(double value) => prior.MassBelow(value, lower, upper);
        return plot.Line(
            bins.Midpoints,
            bins.Midpoints.Select(middle => Below(middle + (bins.Width / 2)) - Below(middle - (bins.Width / 2))),
            Pen.Ink with { Name = "Prior", Width = 1.5 });
    }
}
