using IpmGpu.Tables;

namespace IpmGpu.Scenarios;

/// <summary>The kinds of value that a scenario's keys take.</summary>
internal static class SectionValues
{
    public static int Integer(this Section section, string key, int fallback, int min, int max) =>
        section.OptionalInteger(key, fallback, min, max)!.Value;

    public static int? OptionalInteger(this Section section, string key, int? fallback, int min, int max) =>
        (int?)section.Read(
            key,
            fallback,
            $"a whole number from {min:N0} to {max:N0}",
            value => value is double x && double.IsInteger(x) && x >= min && x <= max ? (int)x : null);

    public static double Number(
        this Section section, string key, double fallback, string range, Func<double, bool> allows) =>
        section.OptionalNumber(key, fallback, range, allows)!.Value;

    public static double? OptionalNumber(
        this Section section, string key, double? fallback, string range, Func<double, bool> allows) =>
        (double?)section.Read(
            key,
            fallback,
            $"a number {range}",
            value => value is double x && double.IsFinite(x) && allows(x) ? x : null);

    public static bool Flag(this Section section, string key, bool fallback) =>
        (bool)section.Read(key, fallback, "true or false, without quotes", value => value as bool?)!;

    public static string? Text(
        this Section section, string key, string? fallback, string expected, Func<string, bool> allows) =>
        (string?)section.Read(key, fallback, expected, value => value is string text && allows(text) ? text : null);

    public static T Choice<T>(this Section section, string key, T fallback)
        where T : struct, Enum => section.OptionalChoice<T>(key, fallback)!.Value;

    public static T? OptionalChoice<T>(this Section section, string key, T? fallback = null)
        where T : struct, Enum
    {
        var choices = Enum.GetValues<T>().ToDictionary(choice => Spelling.FoldHeader(choice.ToString()));
        return (T?)section.Read(
            key,
            fallback,
            string.Join(" or ", choices.Values.Select(choice => TomlText.Value(choice))),
            value =>
                value is string text && choices.TryGetValue(Spelling.FoldHeader(text), out T choice) ? choice : null);
    }

    /// <summary>
    /// One name or a list of names. A number counts as a name, since gears and species often have codes.
    /// </summary>
    public static IReadOnlyList<string> Names(
        this Section section, string key, IReadOnlyList<string>? fallback = null) =>
        section.List(
            key,
            fallback,
            "a name in quotes, or a list of them",
            item =>
                item is double ? TomlText.Value(item) : item is string text && text.Trim() != "" ? text : null) ?? [];

    /// <summary>A list, or one item without brackets.</summary>
    public static IReadOnlyList<T>? List<T>(
        this Section section, string key, IReadOnlyList<T>? fallback, string expected, Func<object, T?> convert) =>
        (IReadOnlyList<T>?)section.Read(key, fallback, expected, value =>
        {
            T?[] items = [.. (value as List<object> ?? [value]).Select(convert)];
            return items.Any(item => item is null) ? null : items;
        });
}
