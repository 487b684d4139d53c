namespace IpmGpu.Scenarios;

/// <summary>The scenario's <c>[report]</c> table: words for the page, which change no result.</summary>
/// <param name="Title">Absent: the scenario's name.</param>
/// <param name="Animals">What to call them, in the plural.</param>
/// <param name="SizeUnit">Absent: not known.</param>
internal sealed record ReportSettings(string? Title = null, string Animals = "animals", string? SizeUnit = null)
{
    /// <summary>To start a sentence or an axis title with.</summary>
    public string AnimalsTitle => char.ToUpperInvariant(Animals[0]) + Animals[1..];

    public static ReportSettings Read(Section section, string animals = "animals") =>
        new(Text(section, "title"), Text(section, "animals") ?? animals, Text(section, "size_unit"));

    /// <summary>Also for words that only one model has.</summary>
    public static string? Text(Section section, string key) => section.Text(
        key, null, "text in quotes, of 1 to 200 characters", text => text.Trim().Length is > 0 and <= 200);

    /// <summary>The title of an axis or a column.</summary>
    public static string Titled(string quantity, string? unit) => unit is null ? quantity : $"{quantity} ({unit})";

    /// <summary>The title of an axis or a column of sizes.</summary>
    public string Sized(string quantity = "Size") => Titled(quantity, SizeUnit);

    /// <summary>A size in a sentence.</summary>
    public string Size(string number) => SizeUnit is null ? $"size {number}" : $"{number} {SizeUnit}";
}
