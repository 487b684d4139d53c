using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>What a catch row says about where its animals came from. Its date is read only if it is needed.</summary>
internal sealed class CatchRow(Intake intake, FieldTable table, int row)
{
    private (RowTime? Time, bool IsRead) time;

    public SetName Name { get; } = SetName.Read(table, row);

    public int? Gear { get; } = table.Text(row, Fields.Gear) is null ? null : intake.Gears.Read(table, row);

    private RowTime? Time => (time.IsRead ? time : time = (RowTime.OfCatch(table, row), true)).Time;

    /// <summary>The sets that the row can mean, or null once a problem has been reported.</summary>
    public List<LoggedSet>? FindSets(SetIndex index)
    {
        if (Name.SetId is not null && index.HasSetIds)
        {
            var found = index.WithSetId(Name, Gear);
            if (found.Count > 1 && ModelYear() is { } year)
            {
                SetIndex.Prefer(found, set => set.Slot.Year == year);
            }

            return found;
        }

        return Name.TrapId is null ? []
            : Time is { } when ? index.WithTrapId(Name, Gear, when, when.Place(intake.Calendar))
            : null;
    }

    /// <summary>The period of animals that belong to no set, or null once a problem has been reported.</summary>
    public Slot? PlaceAsRemoval()
    {
        if (!RowTime.IsIn(table))
        {
            table.Error(
                row,
                "undated",
                "a known removal needs a date, or a year and period. Add one, or set hand_captures or unmatched_catch "
                + "to \"ignore\" under [data].");
            return null;
        }

        if (Time is not { } when)
        {
            return null;
        }

        var slot = when.Place(intake.Calendar);
        return SeasonRule.Judge(intake, table, row, when, slot) == Fate.Faulty ? null : slot;
    }

    public LoggedSet AsHandSearch(Slot slot) => new()
    {
        Table = table.Table,
        Row = row,
        Name = default,
        Gear = GearBook.Hand,
        Slot = slot,
        SoakDays = 0,
        SetOn = null,
        PulledOn = null,
    };

    public void WarnIfGearDiffers(LoggedSet set)
    {
        if (Gear is { } gear && gear != set.Gear)
        {
            Warn(
                "gear",
                $"the gear is {intake.Gears.Name(gear)} here but {intake.Gears.Name(set.Gear)} in "
                + $"{set.Table.Where(set.Row)}, which is used.");
        }
    }

    public void ReportUnmatched(List<LoggedSet> found)
    {
        string subject = time.Time is { } when ? $"{Name} on {when}" : $"{Name}";
        string cause = found.Count == 0
            ? $"{subject} is not in the traps table"
            : $"{subject} is ambiguous: it could be "
                + $"{Spelling.Abridge(found.Select(set => set.Table.Where(set.Row)), 3)}";
        if (intake.Settings.UnmatchedCatch == UnmatchedCatch.Error)
        {
            table.Error(
                row,
                "unmatched",
                $"{cause}. Correct it, or set unmatched_catch = \"subtract\" or \"ignore\" under [data].");
        }
        else
        {
            bool subtracts = intake.Settings.UnmatchedCatch == UnmatchedCatch.Subtract;
            Warn(
                "unmatched", $"{cause}, so its catch is {(subtracts ? "subtracted as a known removal" : "left out")}.");
        }
    }

    public void Warn(string kind, string message) => table.Warn(row, kind, message);

    private int? ModelYear() => RowTime.IsIn(table)
        ? Time?.Place(intake.Calendar).Year
        : int.TryParse(table.Text(row, Fields.Year), out int year) ? year : null;
}
