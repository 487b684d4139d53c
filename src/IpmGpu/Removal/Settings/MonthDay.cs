using System.Globalization;

namespace IpmGpu.Removal.Settings;

/// <summary>A day that every year has, so never 29 February.</summary>
internal readonly record struct MonthDay(int Month, int Day)
{
    /// <summary>Any year of 365 days that is followed by another.</summary>
    public const int CommonYear = 2001;

    /// <summary>Reads <c>"04-01"</c>, or a day of a 365-day year such as 91. Null for anything else.</summary>
    public static MonthDay? Parse(object value) => value switch
    {
        double day when double.IsInteger(day) && day is >= 1 and <= Season.DaysPerYear =>
            Of(new DateOnly(CommonYear, 1, 1).AddDays((int)day - 1)),
        string text when DateOnly.TryParseExact(
            $"{CommonYear}-{text}",
            "yyyy-M-d",
            CultureInfo.InvariantCulture,
            DateTimeStyles.None,
            out var date) => Of(date),
        _ => null,
    };

    public DateOnly In(int year) => new(year, Month, Day);

    /// <summary>Days since another day last came round, in a 365-day year.</summary>
    public int DaysAfter(MonthDay other) =>
        (In(CommonYear).DayNumber - other.In(CommonYear).DayNumber + (int)Season.DaysPerYear) % (int)Season.DaysPerYear;

    public override string ToString() => $"{Month:00}-{Day:00}";

    private static MonthDay Of(DateOnly date) => new(date.Month, date.Day);
}
