namespace IpmGpu.Removal.Data;

/// <summary>Reads a scenario's field files into the data that the model sees.</summary>
internal static class SiteReader
{
    /// <exception cref="InputException">Lists every problem in every file.</exception>
    public static SiteReading Read(Scenario scenario) => Read(scenario, withCatch: true);

    /// <summary>The trap schedule and the marks' design, without any catch, recapture or size at age.</summary>
    public static SiteReading ReadDesign(Scenario scenario) => Read(scenario, withCatch: false);

    private static SiteReading Read(Scenario scenario, bool withCatch)
    {
        var intake = new Intake(scenario);
        if (scenario.Data.IsGrowthAlone)
        {
            SiteData alone = SiteData.Untrapped with
            {
                Marks = new MarksLog(intake, withCatch).Read(),
                Ages = AgesLog.Read(intake, withCatch),
            };
            if (alone.Marks.Count > 0)
            {
                intake.Findings.Warn("There are no data.traps and data.catch, so no population is modelled.");
            }

            intake.Findings.ThrowIfErrors();
            return Reading(intake, alone);
        }

        var traps = new TrapLog(intake);
        var index = new SetIndex(traps.Sets);
        index.WarnOfLookalikes(intake.Findings);
        List<LoggedSet> sets =
            [.. traps.Sets.Where(set => set.Gear != GearBook.Hand && SeasonRule.Admits(intake, set.Slot))];
        int[] years = [.. sets.Select(set => set.Slot.Year).Distinct().Order()];
        var catches =
            new CatchLog(intake, traps, index, year => years.Length > 0 && year >= years[0] && year <= years[^1]);
        if (withCatch)
        {
            catches.Read();
        }

        intake.Gears.ReportUnknown(intake.Findings);
        var marks = new MarksLog(intake, withCatch).Read();
        var ages = AgesLog.Read(intake, withCatch);
        Coverage.Check(intake, sets, years, marks);
        intake.Findings.ThrowIfErrors();

        sets.AddRange(catches.Removals);
        years = Coverage.CutAtLastYear(intake, sets, years);
        sets = InCanonicalOrder(sets);
        UnmeasuredRule.Apply(sets, intake.Sizes.Classes);
        var removals = sets.FindAll(set => set.Gear == GearBook.Hand);
        sets.RemoveAll(set => set.Gear == GearBook.Hand);
        var data = new SiteData
        {
            FirstYear = years[0],
            Years = years[^1] - years[0] + 1,
            Sets =
                sets.ConvertAll(set => new TrapSet(set.Slot.Year - years[0], set.Slot.Period, set.Gear, set.SoakDays)),
            Catches =
                [.. sets.SelectMany((set, i) => set.Counts.Select(pair => new SetCatch(i, pair.Key, pair.Value)))],
            KnownRemovals =
            [
                .. removals.SelectMany(set => set.Counts.Select(
                    pair => new KnownRemoval(set.Slot.Year - years[0], set.Slot.Period, pair.Key, pair.Value))),
            ],
            Marks = marks,
            Ages = ages,
        };
        return Reading(intake, data) with { SetIds = DistinctLabels(sets) };
    }

    private static SiteReading Reading(Intake intake, SiteData data) => new(
        data,
        intake.Findings.Warnings,
        [.. intake.Accounts],
        [.. intake.Tables.Select(t => t.Table.Source.Path).Distinct()])
    {
        Columns = [.. intake.Columns],
    };

    /// <summary>Sorts period by period, which keeps a large site's comparisons in the cache.</summary>
    private static List<LoggedSet> InCanonicalOrder(List<LoggedSet> sets) =>
    [
        .. sets.GroupBy(set => (set.Slot.Year, set.Slot.Period, set.Gear))
            .OrderBy(stratum => stratum.Key)
            .SelectMany(stratum => stratum.Order(Comparer<LoggedSet>.Create(CompareWithinStratum))),
    ];

    private static int CompareWithinStratum(LoggedSet one, LoggedSet other)
    {
        int order = LoggedSet.CompareContents(one, other);
        order = order != 0 ? order : one.Label.Length.CompareTo(other.Label.Length);
        return order != 0 ? order : string.CompareOrdinal(one.Label, other.Label);
    }

    /// <summary>Sites and years may share ids; a repeat gets a number.</summary>
    private static List<string> DistinctLabels(List<LoggedSet> sets)
    {
        var seen = new Dictionary<string, int>(sets.Count);
        return sets.ConvertAll(set =>
            (seen[set.Label] = seen.GetValueOrDefault(set.Label) + 1) is > 1 and var n
                ? $"{set.Label} (repeat {n})"
                : set.Label);
    }
}
