using IpmGpu.Removal.Data;
using IpmGpu.Removal.Settings;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Templates;

/// <summary>A season for a new scenario that covers all of its trapping.</summary>
internal sealed class SeasonDraft
{
    /// <summary>A pause this long, in days, can be the model's winter.</summary>
    private const int ShortestWinter = 45;

    /// <summary>Half-months that fill a leap year, for trapping that never pauses.</summary>
    private const double AllYearPeriodDays = 15.25;

    private static readonly Season Usual = new();
    private static readonly MonthDay UsualStart = new(Usual.StartMonth, Usual.StartDay);

    private readonly MonthDay start;
    private readonly double periodDays;
    private readonly int periods;

    public SeasonDraft(IReadOnlyList<RowTime> times)
    {
        DateOnly[] dates = [.. times.Select(time => time.Date).OfType<DateOnly>().Distinct()];
        start = dates.Length == 0 ? UsualStart : ChooseStart(dates);
        var calendar = new SeasonCalendar(new Season { StartMonth = start.Month, StartDay = start.Day }, []);
        int lastDay = dates.Select(date => calendar.DayOf(date, calendar.ModelYear(date))).DefaultIfEmpty().Max();
        int lastPeriod = Math.Max(1, times.Max(time => time.Period));
        periodDays = lastDay >= Season.DaysPerYear - 1
            ? AllYearPeriodDays
            : Math.Min(Usual.PeriodDays, Math.Max(1, Math.Floor(Season.DaysPerYear / lastPeriod)));
        periods = Math.Max(lastPeriod, (int)(lastDay / periodDays) + 1);
    }

    /// <summary>How much later than the green crab's the model year starts, in years.</summary>
    public double Delay => start.DaysAfter(UsualStart) / Season.DaysPerYear;

    public string Text => $"""

        [season] # covers every date in the files; the rest of the year is winter
        start = "{start}"
        periods = {periods}
        period_days = {TomlText.Value(periodDays)} # REVIEW if the files give period numbers instead of dates
        recruit_period = {RecruitPeriod} # REVIEW: when the year's young join; early July for the green crab

        """;

    /// <summary>The green crab's date if the season has it, and otherwise the middle.</summary>
    private int RecruitPeriod
    {
        get
        {
            double day = (((Usual.RecruitPeriod - 1) * Usual.PeriodDays) + UsualStart.DaysAfter(start)) % Season.DaysPerYear;
            return (day < periods * periodDays ? (int)(day / periodDays) : periods / 2) + 1;
        }
    }

    /// <summary>The first of the month that ends the pause over New Year, or else the longest pause.</summary>
    private static MonthDay ChooseStart(DateOnly[] dates)
    {
        int[] days = [.. dates.Select(date => date.DayOfYear).Distinct().Order()];
        var pauses = days.Select((day, i) => (Ends: day, Length: day - (i > 0 ? days[i - 1] : days[^1] - (int)Season.DaysPerYear))).ToList();
        var winter = pauses[0].Length >= 2 * ShortestWinter ? pauses[0] : pauses.MaxBy(pause => pause.Length);
        return winter.Length < ShortestWinter
            ? new MonthDay(1, 1)
            : new MonthDay(dates.Where(date => date.DayOfYear == winter.Ends).Min(date => date.Month), 1);
    }
}
