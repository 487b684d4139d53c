using Apache.Arrow;
using Apache.Arrow.Types;
using Parquet;
using Parquet.Schema;
using Field = Apache.Arrow.Field;

namespace IpmGpu.Output.Formats;

/// <summary>Writes Arrow batches as Parquet, each as a row group, with the schema's metadata.</summary>
internal static class ParquetCopy
{
    // On the pool, so that a caller's user-interface thread cannot block the writer's continuations.
    public static void Write(string path, Schema schema, IEnumerable<RecordBatch> batches) =>
        AtomicFile.Write(path, stream => Task.Run(() => Write(stream, schema, batches)).GetAwaiter().GetResult());

    private static async Task Write(Stream stream, Schema schema, IEnumerable<RecordBatch> batches)
    {
        DataField[] fields = [.. schema.FieldsList.Select(Describe)];
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new ParquetSchema(fields), stream);
        writer.CustomMetadata = schema.Metadata;
        foreach (RecordBatch batch in batches.Where(batch => batch.Length > 0))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((DataField field, IArrowArray column) in fields.Zip(batch.Arrays))
            {
                await Write(group, field, column);
            }
        }
    }

    private static DataField Describe(Field field) => field.DataType switch
    {
        DoubleType => new(field.Name, typeof(double), field.IsNullable),
        Int32Type => new(field.Name, typeof(int), field.IsNullable),
        Int64Type => new(field.Name, typeof(long), field.IsNullable),
        BooleanType => new(field.Name, typeof(bool), field.IsNullable),
        _ => new(field.Name, typeof(string), isNullable: true),
    };

    private static Task Write(ParquetRowGroupWriter group, DataField field, IArrowArray column) => column switch
    {
        DoubleArray numbers => Write<double>(group, field, numbers),
        Int32Array numbers => Write<int>(group, field, numbers),
        Int64Array numbers => Write<long>(group, field, numbers),
        BooleanArray flags => Write<bool>(group, field, flags),
        _ => group.WriteAsync(field, Enumerable.Range(0, column.Length).Select(ArrowText.Of(column)).ToArray()),
    };

    private static Task Write<T>(ParquetRowGroupWriter group, DataField field, IReadOnlyList<T?> values)
        where T : struct => field.IsNullable
            ? group.WriteAsync(field, new ReadOnlyMemory<T?>([.. values]))
            : group.WriteAsync(field, new ReadOnlyMemory<T>([.. values.Select(value => value!.Value)]));
}
