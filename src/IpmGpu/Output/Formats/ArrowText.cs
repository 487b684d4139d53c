using Apache.Arrow;

namespace IpmGpu.Output.Formats;

/// <summary>The text in a column of our own, exactly as written: the reader of field files would trim it.</summary>
internal static class ArrowText
{
    public static Func<int, string?> Of(IArrowArray column) => column switch
    {
        StringArray texts => row => texts.GetString(row),
        DictionaryArray { Indices: Int32Array codes, Dictionary: StringArray levels } =>
            row => codes.GetValue(row) is { } code ? levels.GetString(code) : null,
        _ => throw new NotSupportedException($"A column of type {column.Data.DataType.Name} cannot be converted."),
    };
}
