using IpmGpu.Tables;

namespace IpmGpu.Counts.Data;

/// <summary>The years that the table of counts spans, to which the other tables must keep.</summary>
internal sealed record StudyYears(int First, int Count, TableSource Source)
{
    public string Range => $"one of the years in {Source}, {First} to {First + Count - 1}";

    public bool Contains(double year) => double.IsInteger(year) && year >= First && year < First + Count;

    /// <summary>A cell's year, counted from 0. Any other is reported.</summary>
    public int? Read(FieldTable table, int row, Field field) => (int?)table.Number(row, field, Range, Contains) - First;
}
