using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Forecasting.Summaries;

/// <summary>Puts a decision into words.</summary>
internal static class Verdicts
{
    public static string Of(Decision decision, ForecastPlan plan, Target target)
    {
        ForecastSettings settings = plan.Settings;
        string goal = $"{Goal(plan.Job, target)}, with a probability of at least {Percent(target.Probability)}";
        if (decision.Recommended is not { } winner)
        {
            Contender best = decision.Contenders.MaxBy(one => one.Fresh.Probability!.Mean)!;
            return $"No strategy is confirmed to keep {goal}. The likeliest is {Describe(best)} "
                + (best.Fresh.Probability!.Mean >= target.Probability
                    ? "More draws or replicates may confirm it."
                    : "Try more effort, or a looser target.");
        }

        Contender? doubtful = decision.Contenders.TakeWhile(one => one != winner)
            .FirstOrDefault(one => one.Searched.Probability!.Mean >= target.Probability);
        return $"The cheapest strategy confirmed to keep {goal}, is {Describe(winner)}" + (doubtful is null ? "" :
            $" A cheaper one, {doubtful.Fresh.Strategy.Name}, had {Percent(doubtful.Searched.Probability!.Mean)} in "
            + $"the search, but is not confirmed: it has {Chance(doubtful)}.");

        string Describe(Contender one) => $"{one.Fresh.Strategy.Name}, at " + (one.Fresh.Cost is { } cost
            ? $"{(settings.Currency is null ? "a cost of " : "")}{Amount(cost, settings.Currency)}"
            : Amount(one.Fresh.Effort, "trap-days"))
            + $" a year. On {plan.Runs:N0} fresh trajectories its probability is {Chance(one)}.";
    }

    public static string Goal(ForecastJob job, Target target)
    {
        (ForecastSettings settings, string number) = (job.Settings, $"the number of {job.Words.Animals}");
        var years = new Stretch(settings.BurnIn + 1, settings.Years);
        string what = target.Quantity switch
        {
            TargetQuantity.Above => $"{number} above {job.Words.Size($"{settings.AboveSize}")}",
            TargetQuantity.Biomass => "the biomass",
            _ => number,
        };
        string? unit = target.Quantity == TargetQuantity.Biomass ? settings.Weight!.Unit : null;
        string when = years.First == years.Last ? $"in year {years}"
            : target.When == TargetTime.Average ? $"on average over years {years}"
            : $"in each of years {years}";
        return $"{what} at or under {$"{target.Limit:#,0.#########} {unit}".TrimEnd()} {when}";
    }

    private static string Chance(Contender one) =>
        $"{Percent(one.Fresh.Probability!.Mean)} (lower bound {Percent(one.LowerBound)})";

    // Rounded down, so that a bound just short of the target never reads as meeting it.
    private static string Percent(double share) => $"{Math.Floor((share * 1e4) + 1e-6) / 100:0.##}%";

    private static string Amount(double value, string? unit) =>
        $"{(value >= 100 ? $"{value:N0}" : $"{value:G3}")} {unit}".TrimEnd();
}
