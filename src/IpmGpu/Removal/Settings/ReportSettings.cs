using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Settings;

/// <summary>The scenario's <c>[report]</c> table: words for the page, which change no result.</summary>
/// <param name="Title">Absent: the scenario's name.</param>
/// <param name="Animals">What to call them, in the plural.</param>
/// <param name="SizeUnit">Absent: not known.</param>
internal sealed record ReportSettings(string? Title, string Animals, string? SizeUnit)
{
    public static ReportSettings Read(Section section)
    {
        string? Words(string key) => section.Text(
            key, null, "text in quotes, of 1 to 200 characters", text => text.Trim().Length is > 0 and <= 200);
        return new(Words("title"), Words("animals") ?? "animals", Words("size_unit"));
    }
}
