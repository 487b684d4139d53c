using IpmGpu.Output;

namespace IpmGpu.Cli;

/// <summary>Reads the options that name one of a few things.</summary>
internal static class Choice
{
    public const string FormatHelp = "csv or parquet: also write each Arrow file in that format.";

    public static TableFormat Format(string text) =>
        Of<TableFormat>("format", text, format => format.ToString().ToLowerInvariant());

    public static T Of<T>(string option, string text, Func<T, string> name)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(name, StringComparer.OrdinalIgnoreCase);
        return choices.TryGetValue(text, out T named)
            ? named
            : throw new InputException($"--{option} must be one of {string.Join(", ", choices.Keys)}, not '{text}'.");
    }
}
