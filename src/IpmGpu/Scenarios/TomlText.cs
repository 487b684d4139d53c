using System.Collections;
using System.Globalization;
using System.Text.Json;

namespace IpmGpu.Scenarios;

/// <summary>Spells keys and values as TOML.</summary>
internal static class TomlText
{
    public static string Key(string key) =>
        key != "" && key.All(c => char.IsAsciiLetterOrDigit(c) || c is '_' or '-') ? key : Value(key);

    public static string Value(object value) => value switch
    {
        string text => $"\"{string.Concat(text.Select(Escape))}\"",
        bool flag => flag ? "true" : "false",
        Enum choice => Value(Name(choice)),
        TomlEntries => "a table",
        IEnumerable items => $"[{string.Join(", ", items.Cast<object>().Select(Value))}]",

        // A whole number this large would overflow TOML's integers.
        double number when Math.Abs(number) >= 1e15 =>
            number.ToString("0.0###############e0", CultureInfo.InvariantCulture),
        _ => Convert.ToString(value, CultureInfo.InvariantCulture)!,
    };

    /// <summary>A choice as a scenario spells it: <c>PaperCode</c> is <c>paper-code</c>.</summary>
    public static string Name(Enum choice) => JsonNamingPolicy.KebabCaseLower.ConvertName(choice.ToString());

    private static string Escape(char c) => c switch
    {
        '"' or '\\' => $"\\{c}",
        _ when char.IsControl(c) || c == '\u00A0' => $"\\u{(int)c:X4}",
        _ => c.ToString(),
    };
}
