using IpmGpu.Removal.Forecasting;
using IpmGpu.Reports;

namespace IpmGpu.Removal.Reporting;

/// <summary>What effort buys, and which strategy meets the target.</summary>
internal static class ForecastSection
{
    private const int MostContenders = 8;

    public static void Add(Draft draft, SavedForecast forecast)
    {
        Answer(draft, forecast);
        draft.Page.Section("What effort buys");
        draft.Page.Paragraph(
            $"The forecast runs {Words.Count((long)forecast.Strategies, "strategy", "strategies")} on "
            + $"{Words.Count((long)forecast.Draws, "draw")} from the fit. All meet the same good and bad years, so "
            + "differences between them are much surer than the numbers themselves. Numbers are counted after each "
            + $"winter, and averaged over {forecast.Years}.");
        draft.Page.Figure(FrontierFigure.Of(draft, forecast));
        AddTable(draft, forecast);
        Array.ForEach([.. ForecastFigures.Sizes(draft, forecast)], draft.Page.Figure);
        if (forecast.Decision is not null)
        {
            AddDecision(draft, forecast);
        }

        Array.ForEach([.. ForecastFigures.Paths(draft, forecast)], draft.Page.Figure);
    }

    private static void Answer(Draft draft, SavedForecast forecast)
    {
        (SavedRow idle, SavedRow best) = (forecast.Idle, forecast.Best);
        string Cut(SavedRow strategy) => Words.Percent(-strategy["difference"] / idle["mean"]);
        string Spend(SavedRow strategy) =>
            $"{Words.Number(strategy[forecast.Expense])} {forecast.ExpenseUnit}a year"
            + (forecast.IsSmall ? $" ({strategy.Text("strategy")})" : "");

        // Smaller gains than two Monte Carlo errors may be luck.
        bool helps = best["difference"] < 0 && !(best["difference"] > -2 * best["difference_se"]);
        SavedRow half = forecast.Frontier.FirstOrDefault(row => row["difference"] <= best["difference"] / 2, best);
        SavedRow all = forecast.Outcome(best, "abundance");
        string others = forecast.Quantity == "abundance"
            ? ForecastFigures.Shift(draft, forecast, best)
            : $" It leaves {Words.Number(all["mean"])} {draft.Animals} of all sizes, against "
                + $"{Words.Number(all["mean"] - all["difference"])} without trapping.";
        draft.Page.Answer(
            "What does effort buy?",
            helps ? $"At best {Cut(best)} fewer {forecast.QuantityWords}" : "No clear gain from these strategies",
            $"Without trapping, expect about {Words.Number(idle["mean"])} {forecast.QuantityWords} after an average "
            + $"winter (95% interval {idle.Interval})."
            + (helps ? $" The best strategy tried takes {Spend(best)}.{others}" : "")
            + (helps && half != best ? $" For {Spend(half)} the cut is {Cut(half)}." : ""));
        if (forecast.Decision is { } decision)
        {
            draft.Page.Answer(
                "Which strategy meets the target?",
                forecast.Recommended?.Text("strategy") ?? "None is confirmed",
                $"{decision["verdict"]}",
                forecast.Recommended is null ? Tone.Warning : Tone.Good);
        }
    }

    private static void AddTable(Draft draft, SavedForecast forecast)
    {
        bool hasTarget = forecast.Decision is not null;

        // Every row is rounded alike, to three figures of the level without trapping.
        int decimals = (int)Math.Clamp(2 - Math.Floor(Math.Log10(Math.Max(1e-6, forecast.Idle["mean"]))), 0, 8);
        string Level(double value) => Words.Number(Math.Round(value, decimals));
        object?[] Row(SavedRow strategy)
        {
            SavedRow outcome = forecast.Outcome(strategy, forecast.Quantity);
            bool isIdle = strategy == forecast.Idle;
            return
            [
                forecast.NameOf(strategy), strategy[forecast.Expense], Level(strategy["mean"]),
                isIdle ? null : Level(strategy["difference"]),
                isIdle ? null : $"{Level(outcome["difference_q2.5"])} to {Level(outcome["difference_q97.5"])}",
                Words.Tally(forecast.Outcome(strategy, "catch")["mean"]),
                hasTarget ? Words.Percent(strategy["probability"]) : null,
            ];
        }

        draft.Page.Table(
            (forecast.IsSmall ? "Every strategy. " : "Strategies along the frontier. ")
            + $"Values are means; the change is from no trapping. {ForecastOutput.Frontier} lists every strategy, with "
            + "Monte Carlo errors.",
            [
                "Strategy", forecast.ExpenseTitle, forecast.QuantityTitle, "Change", "95% interval of change",
                "Catch a year", .. hasTarget ? ["Meets target"] : Array.Empty<string>(),
            ],
            forecast.Shown.Select(Row));
    }

    private static void AddDecision(Draft draft, SavedForecast forecast)
    {
        SavedRow[] shortlist = [.. draft.Rows(ForecastOutput.Decision)];
        int winner = Array.FindIndex(shortlist, row => row.Text("status") == "recommended");
        IEnumerable<SavedRow> shown = winner < 0
            ? shortlist.OrderByDescending(row => row["probability"]).Take(MostContenders)
            : shortlist.Skip(winner - (MostContenders / 2)).Take(MostContenders);
        draft.Page.Section("Meeting the target");
        draft.Page.Paragraph($"{forecast.Decision!["verdict"]}");
        static string Tenths(double share) => $"{Math.Floor(1000 * share) / 10:0.0}%";
        draft.Page.Table(
            "The chance of meeting the target. The best of many strategies owes something to luck, so a shortlist was "
            + "run again on fresh random draws. One is confirmed if even its lower bound reaches the chance asked for. "
            + $"{ForecastOutput.Decision} has the whole shortlist.",
            ["Strategy", forecast.ExpenseTitle, "In the search", "On fresh draws", "Lower bound", "Status"],
            shown.Select(row => new object?[]
            {
                row.Text("strategy"), row[forecast.Expense], Tenths(row["search_probability"]),
                Tenths(row["probability"]), Tenths(row["lower_bound"]), row.Text("status"),
            }));
    }
}
