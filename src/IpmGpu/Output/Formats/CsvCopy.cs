using Apache.Arrow;
using IpmGpu.Tables;

namespace IpmGpu.Output.Formats;

/// <summary>Writes Arrow batches as CSV.</summary>
internal static class CsvCopy
{
    public static void Write(string path, Schema schema, IEnumerable<RecordBatch> batches) =>
        AtomicFile.WriteText(path, text =>
        {
            var csv = new CsvWriter(text);
            csv.WriteRow(schema.FieldsList.Select(field => field.Name));
            foreach (RecordBatch batch in batches)
            {
                Func<int, object?>[] columns = [.. batch.Arrays.Select(Values)];
                for (int row = 0; row < batch.Length; row++)
                {
                    csv.WriteRow(columns.Select(column => column(row)));
                }
            }
        });

    private static Func<int, object?> Values(IArrowArray column) => column switch
    {
        DoubleArray numbers => row => numbers.GetValue(row),
        Int32Array numbers => row => numbers.GetValue(row),
        Int64Array numbers => row => numbers.GetValue(row),
        BooleanArray flags => row => flags.GetValue(row) is { } flag ? (flag ? "TRUE" : "FALSE") : null,
        _ => ArrowText.Of(column),
    };
}
