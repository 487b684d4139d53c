using IpmGpu.Removal.Settings;
using static System.FormattableString;

namespace IpmGpu.Removal.Forecasting.Strategies;

/// <summary>Names that say all of what a strategy does, so that two with one name are the same.</summary>
internal static class StrategyNames
{
    /// <summary>Such as <c>Fukui 200 + Shrimp 560 in periods 8-14</c>. The usual periods go without saying.</summary>
    public static string Of(IReadOnlyList<Stint> stints, ForecastSettings settings)
    {
        bool sharePeriods = stints.All(stint => stint.Periods == stints[0].Periods);
        string gears = string.Join(" + ", stints.Select(
            stint => Invariant($"{stint.Gear} {stint.Effort}{(sharePeriods ? "" : During("period", stint.Periods))}")));
        return gears
            + (sharePeriods && stints[0].Periods != settings.UsualPeriods() ? During("period", stints[0].Periods) : "")
            + (stints[0].Years != settings.AllYears() ? During("year", stints[0].Years) : "");
    }

    public static string Of(Rule? rule) => rule is null ? "" : Invariant(
        $" (rule: {rule.LowFactor}x at {rule.LowCatchRate} to {rule.HighFactor}x at {rule.HighCatchRate})");

    public static string Of(IReadOnlyList<double> byYear, bool cycles) => byYear.All(multiple => multiple == 1)
        ? ""
        : $" ({(cycles ? "cycle" : "by year")}: {string.Join(' ', byYear.Select(x => Invariant($"{x}x")))})";

    public static Stretch UsualPeriods(this ForecastSettings settings) =>
        new(settings.FirstPeriod, settings.LastPeriod);

    public static Stretch AllYears(this ForecastSettings settings) => new(1, settings.Years);

    private static string During(string unit, Stretch stretch) =>
        $" in {unit}{(stretch.First == stretch.Last ? "" : "s")} {stretch}";
}
