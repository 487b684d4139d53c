using System.Text.Json.Nodes;
using IpmGpu.Removal.Forecasting.Strategies;
using IpmGpu.Removal.Settings;
using IpmGpu.Scenarios;
using IpmGpu.Tables;
using MathNet.Numerics.Distributions;

namespace IpmGpu.Removal.Forecasting.Summaries;

/// <summary>
/// A shortlisted strategy in the search and on fresh draws, and the least that its probability can be.
/// </summary>
internal sealed record Contender(Standing Searched, Standing Fresh, double LowerBound);

/// <summary>The cheapest strategy that fresh draws show to meet the target, if any does.</summary>
internal sealed class Decision
{
    /// <summary>The chance that Monte Carlo error puts any of the bounds too high.</summary>
    private const double Risk = 0.05;

    private readonly ForecastPlan plan;
    private readonly Target target;
    private readonly bool hasNewDraws;

    /// <param name="plan">The forecast on fresh draws.</param>
    /// <param name="shortlist">Each strategy's two results.</param>
    /// <param name="hasNewDraws">Whether the posterior draws are fresh, as well as the random numbers.</param>
    public Decision(ForecastPlan plan, (Standing Searched, Standing Fresh)[] shortlist, bool hasNewDraws)
    {
        (this.plan, target, this.hasNewDraws) = (plan, plan.Settings.Target!, hasNewDraws);
        Contenders = [.. shortlist.OrderBy(one => one.Fresh.Expense).Select(one => new Contender(
            one.Searched, one.Fresh, LowerBound(one.Fresh.Probability!, plan.Draws, plan.Runs, shortlist.Length)))];
        Recommended = Contenders.FirstOrDefault(IsConfirmed);
    }

    /// <summary>Cheapest first.</summary>
    public IReadOnlyList<Contender> Contenders { get; }

    public Contender? Recommended { get; }

    /// <summary>In plain sentences.</summary>
    public string Verdict => Verdicts.Of(this, plan, target);

    /// <summary>
    /// Wilson's one-sided bound, with the risk shared among the contenders (Bonferroni). A draw's replicates are
    /// alike, so they count as the number of independent trials that would give the same error.
    /// </summary>
    public static double LowerBound(Spread probability, int draws, long runs, int contenders)
    {
        double p = probability.Mean, z = Normal.InvCDF(0, 1, 1 - (Risk / contenders));
        double trials = probability.Error switch
        {
            null => runs,
            0 => draws,
            double error => Math.Clamp(p * (1 - p) / (error * error), draws, runs),
        };
        double pull = z * z / trials;
        double bound = (p + (pull / 2) - Math.Sqrt((pull * p * (1 - p)) + (pull * pull / 4))) / (1 + pull);
        return Spread.Round(Math.Max(0, bound));
    }

    public void Write(CsvWriter csv)
    {
        csv.WriteRow(
            "strategy", "gear", "effort", "cost", "search_probability", "probability", "probability_se", "lower_bound",
            "mean", "se", "status");
        foreach (Contender one in Contenders)
        {
            Standing fresh = one.Fresh;
            csv.WriteRow(
                fresh.Strategy.Name, fresh.Strategy.Gears, fresh.Effort, fresh.Cost, one.Searched.Probability!.Mean,
                fresh.Probability!.Mean, fresh.Probability.Error, one.LowerBound, fresh.Level.Mean, fresh.Level.Error,
                one == Recommended ? "recommended" : IsConfirmed(one) ? "confirmed" : "unconfirmed");
        }
    }

    public JsonObject ToJson() => new()
    {
        ["verdict"] = Verdict,
        ["recommended"] = Recommended?.Fresh.Strategy.Name,
        ["instructions"] = Recommended is null ? null : Instructions.Of(Recommended.Fresh.Strategy, plan.Job),
        ["goal"] = Verdicts.Goal(plan.Job, target),
        ["quantity"] = plan.Outcomes.Judged.Name(),
        ["limit"] = target.Limit,
        ["probability"] = target.Probability,
        ["when"] = TomlText.Name(target.When),
        ["draws"] = plan.Draws,
        ["replicates"] = plan.Settings.Replicates,
        ["new_posterior_draws"] = hasNewDraws,
    };

    private bool IsConfirmed(Contender one) => one.LowerBound >= target.Probability;
}
