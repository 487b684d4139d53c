using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>Applies <c>outside_season</c>.</summary>
internal static class SeasonRule
{
    public static Fate Ignored { get; } = Fate.LeftOut("outside the season");

    public static bool Admits(Intake intake, Slot slot) =>
        slot.InSeason || intake.Settings.OutsideSeason == OutsideSeason.Nearest;

    /// <summary>Reports a row outside the season and gives its fate. Null for a row inside.</summary>
    public static Fate? Judge(Intake intake, FieldTable table, int row, RowTime time, Slot slot)
    {
        if (slot.InSeason)
        {
            return null;
        }

        string outside = $"{time} is outside the season ({intake.Calendar.Span})";
        switch (intake.Settings.OutsideSeason)
        {
            case OutsideSeason.Nearest:
                table.Warn(row, "season", $"{outside} and counts in the nearest period.");
                return Fate.Used("outside the season, moved to the nearest period");
            case OutsideSeason.Ignore:
                table.Warn(row, "season", $"{outside} and is left out, with any catch.");
                return Ignored;
            default:
                table.Error(
                    row,
                    "season",
                    $"{outside}. Change start or periods under [season], or set outside_season = \"nearest\" or "
                    + "\"ignore\" under [data].");
                return Fate.Faulty;
        }
    }
}
