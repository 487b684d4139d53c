using Apache.Arrow;
using Apache.Arrow.Ipc;

namespace IpmGpu.Output;

/// <summary>Named columns of equal length, held in memory until they are written.</summary>
internal sealed class ResultTable
{
    private readonly OrderedDictionary<string, IArrowArray> columns = [];

    /// <summary>NaN is written as a missing value.</summary>
    public ResultTable Add(string name, IEnumerable<double> values)
    {
        var builder = new DoubleArray.Builder();
        foreach (double value in values)
        {
            builder.Append(double.IsNaN(value) ? null : value);
        }

        return Append(name, builder.Build());
    }

    public ResultTable Add(string name, IEnumerable<int> values) =>
        Append(name, new Int32Array.Builder().AppendRange(values).Build());

    public ResultTable Add(string name, IEnumerable<string> values) =>
        Append(name, new StringArray.Builder().AppendRange(values).Build());

    public void WriteArrow(string path, IReadOnlyDictionary<string, string> metadata)
    {
        var schema = new Schema(columns.Select(c => new Field(c.Key, c.Value.Data.DataType, nullable: true)), metadata);
        using var file = new AtomicFile(path);
        using var writer = new ArrowFileWriter(file.Stream, schema, leaveOpen: true);
        writer.WriteRecordBatch(new RecordBatch(schema, columns.Values, columns.GetAt(0).Value.Length));
        writer.WriteEnd();

        // The columns free their native memory when they are collected.
        GC.KeepAlive(columns);
        file.Commit();
    }

    private ResultTable Append(string name, IArrowArray column)
    {
        if (columns.Count > 0 && columns.GetAt(0).Value.Length != column.Length)
        {
            throw new ArgumentException($"The column {name} is not as long as the first.", nameof(column));
        }

        columns.Add(name, column);
        return this;
    }
}
