using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>
/// Reads the catch table: each animal joins its set, becomes a known removal, or is left out for a reason.
/// </summary>
internal sealed class CatchLog(Intake intake, TrapLog traps, SetIndex index, Func<int, bool> isModelYear)
{
    private readonly SpeciesFilter species = new(intake.Settings.Species, intake.Settings.OneSheet);
    private readonly Dictionary<(int Year, int Period), LoggedSet> removals = [];
    private long measured, unmeasured, byHand;

    /// <summary>The animals taken without effort, gathered as one hand search for each period.</summary>
    public IEnumerable<LoggedSet> Removals => removals.Values;

    public void Read()
    {
        List<FieldTable> tables = [.. intake.Open(intake.Settings.Catch, Fields.OfCatch).Where(HasColumns)];
        species.Validate(tables, intake.Findings);
        tables.ForEach(table => intake.ReadRows(table, row => species.Exclude(table, row) ?? Read(table, row)));

        string files = string.Join(", ", tables.Select(table => table.Table.Source));
        if (unmeasured > 0 && measured == 0)
        {
            intake.Findings.Error($"{files}: no animal has a size. {SizeClasses.NeedsSizes}");
        }
        else if (unmeasured > 0)
        {
            intake.Findings.Warn(
                $"{files}: {unmeasured:N0} of {measured + unmeasured:N0} animals are unmeasured. They stay in "
                + "the removals, with sizes in proportion to those measured in the same gear and period.");
        }
        else if (measured == 0)
        {
            intake.Findings.Warn($"{files}: nothing was caught, so the data say little about abundance.");
        }

        if (byHand > 0)
        {
            string rule =
                intake.Settings.HandCaptures == HandCaptures.Subtract ? "subtracted as known removals" : "ignored";
            intake.Findings.Warn(
                $"{files}: hand captures ({Spelling.Counted(byHand, "animal")}) are {rule}; see hand_captures "
                + "under [data].");
        }
    }

    private bool HasColumns(FieldTable table)
    {
        if (!table.Has(Fields.Count) && table.Table.Headers.FirstOrDefault(Fields.MayHoldCounts) is { } header)
        {
            intake.Findings.Warn(
                $"{table.Table.Source}: each row counts as one animal. If {Spelling.Quote(header)} holds their number, "
                + $"{table.Finder.HowToMap(Fields.Count)}.");
        }

        bool hasKey = (table.Has(Fields.SetId) && (index.HasSetIds || !index.HasTrapIds))
            || (table.Has(Fields.TrapId) && RowTime.IsIn(table) && (index.HasTrapIds || !index.HasSetIds));
        if (!hasKey)
        {
            var (key, field) = index.HasTrapIds ? ("trap_id with the date", Fields.TrapId) : ("set_id", Fields.SetId);
            table.ReportLacking($"{key}, which ties the catch to the traps,", table.Has(field) ? Fields.Date : field);
        }

        return SizeClasses.Require(table, intake.Findings) && hasKey;
    }

    private Fate Read(FieldTable table, int row)
    {
        if (table.Has(Fields.Count) && table.Text(row, Fields.Count) is null)
        {
            table.Warn(row, "no count", "the count is missing and is taken as 1.");
        }

        int? count = table.Text(row, Fields.Count) is null ? 1 : table.Count(row, Fields.Count);
        if (count == 0)
        {
            return Fate.LeftOut("no animal");
        }

        int? sizeClass =
            table.Text(row, Fields.Size) is null ? SizeClasses.Unmeasured : SizeClasses.Read(intake, table, row);
        var (set, fate) = Locate(new CatchRow(intake, table, row), count ?? 0);
        if (set is null || count is null || sizeClass is null)
        {
            return set is null ? fate : Fate.Faulty;
        }

        intake.CountAnimals(table, row, count.Value);
        set.Add(sizeClass.Value, count.Value);
        (sizeClass == SizeClasses.Unmeasured ? ref unmeasured : ref measured) += count.Value;
        return sizeClass == SizeClasses.Unmeasured ? Fate.Used($"{fate.Reason}, unmeasured") : fate;
    }

    /// <summary>The set that takes a row's animals, if any does.</summary>
    private (LoggedSet? Set, Fate Fate) Locate(CatchRow row, int count)
    {
        var found = row.Gear == GearBook.Hand ? [] : row.FindSets(index);
        if (row.Gear == GearBook.Hand || found is [{ Gear: GearBook.Hand }])
        {
            byHand += count;
            return intake.Settings.HandCaptures == HandCaptures.Subtract
                ? Subtract(row, found is [var search] ? search.Slot : null, "hand capture")
                : (null, Fate.LeftOut("hand capture, ignored"));
        }

        if (found is [var set])
        {
            row.WarnIfGearDiffers(set);
            return SeasonRule.Admits(intake, set.Slot) ? (set, Fate.Used("trap catch")) : (null, SeasonRule.Ignored);
        }

        if (found is null || (found is [] && traps.MayHaveLost(row.Name)))
        {
            return (null, Fate.Faulty);
        }

        row.ReportUnmatched(found);
        return intake.Settings.UnmatchedCatch switch
        {
            UnmatchedCatch.Subtract => Subtract(row, null, "no matching set"),
            _ => (null, Fate.LeftOut("no matching set")),
        };
    }

    private (LoggedSet? Set, Fate Fate) Subtract(CatchRow row, Slot? known, string reason)
    {
        if ((known ?? row.PlaceAsRemoval()) is not { } slot)
        {
            return (null, Fate.Faulty);
        }

        if (!SeasonRule.Admits(intake, slot))
        {
            row.Warn("removal season", "a known removal outside the season is left out.");
            return (null, SeasonRule.Ignored);
        }

        if (!isModelYear(slot.Year))
        {
            row.Warn(
                "removal year", $"a known removal in {slot.Year}, before or after the years with traps, is left out.");
            return (null, Fate.LeftOut($"{reason}, outside the years with traps"));
        }

        removals.TryAdd((slot.Year, slot.Period), row.AsHandSearch(slot));
        return (removals[(slot.Year, slot.Period)], Fate.Used($"{reason}, subtracted as a known removal"));
    }
}
