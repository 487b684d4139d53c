using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>Reads the size_at_age table.</summary>
internal static class AgesLog
{
    /// <summary>An age above this is in days or months.</summary>
    private const double Oldest = 200;

    /// <param name="intake">The reading in progress.</param>
    /// <param name="withSizes">False reads the design alone, with every size 0.</param>
    public static IReadOnlyList<AgedAnimal> Read(Intake intake, bool withSizes)
    {
        if (intake.Settings.SizeAtAge.Files.Count == 0)
        {
            return [];
        }

        int earlierErrors = intake.Findings.ErrorCount;
        List<AgedAnimal> animals = [];
        foreach (FieldTable table in intake.Open(intake.Settings.SizeAtAge, Fields.OfSizeAtAge))
        {
            if (table.Require(withSizes ? [Fields.Age, Fields.Size, Fields.Year] : [Fields.Age, Fields.Year]))
            {
                intake.ReadRows(table, row => ReadRow(table, row, withSizes, animals));
            }
        }

        if (animals.Count == 0 && intake.Findings.ErrorCount == earlierErrors)
        {
            intake.Findings.Error($"{string.Join(", ", intake.Settings.SizeAtAge.Files)}: there is no size at age.");
        }

        return [.. animals.OrderBy(animal => (animal.Age, animal.Year, animal.Size))];
    }

    private static Fate ReadRow(FieldTable table, int row, bool withSizes, List<AgedAnimal> animals)
    {
        if (table[row, Fields.Age].IsMissing || (withSizes && table[row, Fields.Size].IsMissing))
        {
            table.Warn(row, "unaged", "the age or the size is missing, so the row is left out.");
            return Fate.LeftOut("lacks an age or a size");
        }

        double? age = table.Number(row, Fields.Age, $"in years, from 0 to {Oldest}", x => x is >= 0 and <= Oldest);
        double? size = withSizes ? table.Number(row, Fields.Size, "above 0, up to 1e9", x => x is > 0 and <= 1e9) : 0;
        double? year = table.Number(
            row, Fields.Year, "a whole number from 1 to 9999", x => double.IsInteger(x) && x is >= 1 and <= 9999);
        if (age is null || size is null || year is null)
        {
            return Fate.Faulty;
        }

        animals.Add(new AgedAnimal(age.Value, size.Value, (int)year.Value));
        return Fate.Used("a size at age");
    }
}
