using IpmGpu.Output;
using IpmGpu.Reports;

namespace IpmGpu.Projection.Reporting;

/// <summary>The report of a projection scenario, drawn from its output files.</summary>
internal static class ProjectionReport
{
    public static void Write(ProjectionSettings settings, OutputFolder folder)
    {
        var run = new SavedRun(folder, "run");
        Page page = run.StartPage("Integral projection model");
        var figures = new SizeFigures(settings.Sizes, run);
        AddMeasures(page, run);
        page.Section("Vital rates");
        page.Figure(figures.VitalRates());
        page.Figure(figures.Kernel());
        page.Section("Population structure");
        page.Figure(figures.Structure());
        page.Figure(Transient(settings.Transient, run));
        page.Section("What growth depends on");
        figures.AnswerWhichSizes(page);
        page.Figure(figures.KernelElasticity());
        page.Figure(figures.RateElasticity());
        if (settings.Harvest.Methods.Count > 0)
        {
            new HarvestSection(settings.Harvest, run).AddTo(page);
        }

        if (run.Has(ProjectionFiles.Matrices))
        {
            MatrixSection.AddTo(page, run);
        }

        page.Write(folder);
    }

    private static void AddMeasures(Page page, SavedRun run)
    {
        double lambda = run["lambda"];
        string interval = double.IsNaN(run["lambda_median"]) ? ""
            : $" In 95% of the draws it is {Words.Range(run["lambda_q2.5"], run["lambda_q97.5"])}.";
        page.Answer(
            "Is the population growing?",
            $"It {(lambda < 1 ? "falls" : "grows")} by {Words.Number(100 * Math.Abs(lambda - 1), 2)}% a year",
            $"That is in the long run and without removal: λ is {Words.Number(lambda, 4)}.{interval}");
        page.Section("Life history");
        (string Label, string Variable)[] measures =
        [
            ("Yearly growth, λ", "lambda"),
            ("Net reproductive rate, R0", "net_reproductive_rate"),
            ("Generation time (years to grow by R0)", "generation_time"),
            ("Mean age of parents (years)", "mean_parent_age"),
            ("Share of newborns that mature", "share_maturing"),
            ("Their mean age at maturity (years)", "age_at_maturity"),
            ("Age at maturity as IPMpack reckons it (years)", "age_at_maturity_ipmpack"),
        ];
        page.Table(
            "Measures without removal.",
            ["Measure", "Value"],
            measures.Select(measure => new object[] { measure.Label, run[measure.Variable] }));
    }

    private static Figure Transient(TransientSettings settings, SavedRun run)
    {
        var plot = new Plot(new Scale("Year") { Format = Scale.Whole }, new Scale("Animals") { IsLog = true });
        foreach (var (index, rows) in run.Rows(ProjectionFiles.Transient).GroupBy(row => row.Text("strategy")).Index())
        {
            var years = rows.GroupBy(row => row["year"]).ToList();
            Pen pen = index == 0 ? Pen.Ink with { Name = "No removal" } : Pen.Series(index - 1, rows.Key);
            plot.Line(years.Select(year => year.Key), years.Select(year => year.Column("abundance").Sum()), pen);
        }

        string start = settings.Numbers is not null ? "the scenario's start"
            : settings.Shape == StartShape.Stable ? "the stable distribution" : "newborns";
        string effort = settings.Effort is { } each ? $" Each strategy spends {Words.Number(each)} a year." : "";
        return new("transient", "The first years", $"Expected numbers from {start}, on a log scale.{effort}", [plot]);
    }
}
