namespace IpmGpu.Removal.Settings;

/// <summary>The part of a model year in which traps can be set.</summary>
internal sealed record Season
{
    public const double DaysPerYear = 365;

    /// <summary>Mortality rates are per this many days, whatever the period length.</summary>
    public const double MortalityDays = 14;

    public int StartMonth { get; init; } = 4;

    public int StartDay { get; init; } = 1;

    public int Periods { get; init; } = 15;

    public double PeriodDays { get; init; } = 14;

    /// <summary>The period, from 1, in which recruits join.</summary>
    public int RecruitPeriod { get; init; } = 8;

    /// <summary>The time in years of a period numbered from 0.</summary>
    public double Time(int period) => period * PeriodDays / DaysPerYear;
}
