using IpmGpu.Scenarios;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Settings.Keys;

/// <summary>Reads <c>[forecast]</c>.</summary>
internal static class ForecastKeys
{
    public static ForecastSettings Read(Section forecast, ModelSettings model)
    {
        var usual = new ForecastSettings();
        int draws = forecast.Integer("draws", usual.Draws, 1, Limits.ForecastDraws);
        int replicates = forecast.Integer("replicates", usual.Replicates, 1, Limits.ForecastReplicates);
        int years = forecast.Integer("years", usual.Years, 1, Limits.ForecastYears);
        int burnIn = forecast.Integer("burn_in", Math.Min(usual.BurnIn, years - 1), 0, years - 1);
        var gears = ReadGears(forecast, model);
        var efforts = ReadEfforts(forecast, usual);
        if ((long)gears.Count * efforts.Length is 0 or > Limits.Strategies)
        {
            forecast.Report(
                gears.Count == 0 ? "gears" : "efforts",
                $"gives {gears.Count} gears times {efforts.Length} efforts; there must be 1 to "
                + $"{Limits.Strategies:N0} strategies.");
        }

        // As for the green crab, traps by default run in every period but the last.
        int periods = model.Season.Periods;
        int first = forecast.Integer("first_period", usual.FirstPeriod, 1, periods);
        return new ForecastSettings
        {
            Draws = draws,
            Replicates = replicates,
            Years = years,
            BurnIn = burnIn,
            Gears = gears,
            Efforts = efforts,
            FirstPeriod = first,
            LastPeriod = forecast.Integer("last_period", Math.Max(first, periods - 1), first, periods),
            Start = forecast.Choice("start", usual.Start),
            Yearly = forecast.Flag("yearly", usual.Yearly),
            SummaryOnly = forecast.Flag("summary_only", usual.SummaryOnly),
        };
    }

    private static IReadOnlyList<string> ReadGears(Section forecast, ModelSettings model)
    {
        string[] names = [.. model.Gears.Select(gear => gear.Name)];
        var gears = forecast.List(
            "gears",
            names,
            $"a list of the scenario's gears ({Spelling.QuoteAll(names)})",
            item => Array.Find(names, name => Spelling.Fold(name) == Spelling.Fold($"{item}")))!;
        ReportRepeats(forecast, "gears", gears);
        return gears;
    }

    private static double[] ReadEfforts(Section forecast, ForecastSettings usual)
    {
        var efforts = forecast.List(
            "efforts",
            [.. usual.Efforts.Cast<double?>()],
            $"a list of trap-days from 0 to {Limits.Effort:N0}",
            item => item is double x and >= 0 and <= Limits.Effort ? Math.Abs(x) : (double?)null)!;
        ReportRepeats(forecast, "efforts", efforts);
        return [.. efforts.Cast<double>()];
    }

    private static void ReportRepeats<T>(Section forecast, string key, IReadOnlyList<T> items)
    {
        if (items.GroupBy(item => item).FirstOrDefault(group => group.Count() > 1) is { } repeated)
        {
            forecast.Report(key, $"lists {repeated.Key} more than once.");
        }
    }
}
