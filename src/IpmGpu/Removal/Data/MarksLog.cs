using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>Reads the marks and marks_effort tables into occasions.</summary>
/// <param name="intake">The reading in progress.</param>
/// <param name="withRecaptures">False reads the design alone, with no animal recaptured.</param>
internal sealed class MarksLog(Intake intake, bool withRecaptures)
{
    private const double LatestDay = 10 * Season.DaysPerYear;

    private readonly Dictionary<string, Occasion> occasions = [];

    public IReadOnlyList<MarkOccasion> Read()
    {
        if (intake.Settings.Marks.Files.Count == 0)
        {
            return [];
        }

        int earlierErrors = intake.Findings.ErrorCount;
        foreach (var table in intake.Open(intake.Settings.Marks, Fields.OfMarks).Where(HasColumns))
        {
            intake.ReadRows(table, row => ReadMarks(table, row));
        }

        bool marksAreWhole = intake.Findings.ErrorCount == earlierErrors;
        foreach (var table in intake.Open(intake.Settings.MarksEffort, Fields.OfMarksEffort))
        {
            if (table.Require(Fields.Occasion, Fields.TrapDays) & intake.Gears.RequireColumn(table))
            {
                intake.ReadRows(table, row => ReadEffort(table, row, marksAreWhole));
            }
        }

        intake.Gears.ReportUnknown(intake.Findings);
        return intake.Findings.ErrorCount == earlierErrors ? InOrder() : [];
    }

    private bool HasColumns(FieldTable table) =>
        table.Require(Fields.Occasion, Fields.Size, Fields.Marked)
        & (RowTime.HasDate(table) || table.Require(Fields.Day))
        & (!withRecaptures || table.Require(Fields.Recaptured));

    private Fate ReadMarks(FieldTable table, int row)
    {
        int? Count(Field field) => table[row, field].IsBlank ? 0 : table.Count(row, field);
        int? marked = Count(Fields.Marked), recaptured = withRecaptures ? Count(Fields.Recaptured) : 0;
        int? sizeClass = marked + recaptured == 0 ? 0 : SizeClasses.Read(intake, table, row);
        if (OccasionOf(table, row) is not { } occasion || marked is null || recaptured is null || sizeClass is null)
        {
            return Fate.Faulty;
        }

        intake.CountAnimals(table, row, marked.Value + recaptured.Value);
        occasion.Marked[sizeClass.Value] += marked.Value;
        occasion.Recaptured[sizeClass.Value] += recaptured.Value;
        return Fate.Used("marks and recaptures");
    }

    private Occasion? OccasionOf(FieldTable table, int row)
    {
        bool dated = RowTime.HasDate(table);
        DateOnly? date = dated && RowTime.PlainDate(table, row) is { } time ? DateOnly.FromDateTime(time) : null;
        double? day = dated
            ? null
            : table.Number(row, Fields.Day, "a day of the model year, from 0", x => x is >= 0 and <= LatestDay);
        if (table.Text(row, Fields.Occasion) is not { } label)
        {
            table.Error(row, "occasion", "the occasion is missing.");
            return null;
        }

        if (date is null && day is null)
        {
            return null;
        }

        if (!occasions.TryGetValue(Identifier.Loosen(label), out var occasion))
        {
            occasions[Identifier.Loosen(label)] = occasion = occasions.Count < Limits.MarkOccasions
                ? new Occasion(label, table.Table.Where(row), date, day, intake.Sizes.Classes)
                : throw new InputException(
                    $"{table.Table.Where(row)}: more than {Limits.MarkOccasions:N0} occasions, the limit.");
        }

        if ((occasion.Date, occasion.Day) != (date, day))
        {
            table.Error(row, "two days", $"occasion {Spelling.Quote(label)} has another day in {occasion.Where}.");
        }

        return occasion;
    }

    private Fate ReadEffort(FieldTable table, int row, bool marksAreWhole)
    {
        int? gear = intake.Gears.Read(table, row);
        double? days = table.Number(row, Fields.TrapDays, "from 0 to 1e9", x => x is >= 0 and <= Limits.Effort);
        if (!occasions.TryGetValue(Identifier.Loosen(table[row, Fields.Occasion].Text), out var occasion)
            && marksAreWhole)
        {
            table.Error(
                row,
                "occasion",
                $"{table.Describe(row, Fields.Occasion)} is not in the marks table. Give it a row there, with "
                + "zeros if need be.");
        }

        if (gear == GearBook.Hand)
        {
            table.Error(row, "hand", "recapture effort needs one of the scenario's gears, not a hand search.");
        }

        if (occasion is null || gear is null or GearBook.Hand || days is null)
        {
            return Fate.Faulty;
        }

        occasion.Effort.Add((gear.Value, days.Value));
        return Fate.Used("recapture effort");
    }

    private List<MarkOccasion> InOrder()
    {
        // Dates count from the model year of the first, so a study may run through a winter.
        int year = occasions.Values.Min(occasion => occasion.Date) is { } first ? intake.Calendar.ModelYear(first) : 0;
        double DayOf(Occasion occasion) => occasion.Day ?? intake.Calendar.DayOf(occasion.Date!.Value, year);
        var ordered = new List<MarkOccasion>();
        int released = 0;
        var byDayThenLabel = occasions.OrderBy(pair => (DayOf(pair.Value), pair.Key.Length))
            .ThenBy(pair => pair.Key, StringComparer.Ordinal);
        foreach (var (_, occasion) in byDayThenLabel)
        {
            // Summed in sorted order, so that the order of rows cannot change the last bit.
            double[] effort =
            [
                .. Enumerable.Range(0, intake.Gears.Count)
                    .Select(gear => occasion.Effort.Where(e => e.Gear == gear).Order().Sum(e => e.Days)),
            ];
            int recaptured = occasion.Recaptured.Sum();
            if (recaptured > released || (recaptured > 0 && effort.Sum() == 0))
            {
                string cause = recaptured > released
                    ? $"only {released} were marked before it"
                    : "marks_effort gives it no trap-days";
                intake.Findings.Error(
                    $"{occasion.Where}: occasion {Spelling.Quote(occasion.Label)} has {recaptured} recaptured, "
                    + $"but {cause}.");
            }

            released += occasion.Marked.Sum();
            ordered.Add(new MarkOccasion(DayOf(occasion), effort, occasion.Marked, occasion.Recaptured));
        }

        if (withRecaptures && ordered.All(occasion => occasion.Recaptured.Sum() == 0))
        {
            intake.Findings.Warn($"{string.Join(", ", intake.Settings.Marks.Files)}: no animal was recaptured.");
        }

        return ordered;
    }

    private sealed record Occasion(string Label, string Where, DateOnly? Date, double? Day, int Classes)
    {
        public int[] Marked { get; } = new int[Classes];

        public int[] Recaptured { get; } = new int[Classes];

        public List<(int Gear, double Days)> Effort { get; } = [];
    }
}
