using System.Runtime.InteropServices;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using IpmGpu.Core;
using IpmGpu.Inference.Diagnostics;
using IpmGpu.Tables;

namespace IpmGpu.Output;

/// <summary>A fit's results. Draws have the <c>draws_df</c> layout of R's posterior package.</summary>
internal static class PosteriorFiles
{
    public const string ArrowName = "posterior.arrow";

    private const int BatchRows = 1 << 13;

    /// <summary>A batch is copied whole to be written or read, so it is kept to 32 MB.</summary>
    private const int BatchValues = 1 << 22;

    private static readonly string[] IndexNames = [".chain", ".iteration", ".draw"];

    public static void WriteArrow(string path, Draws draws, IReadOnlyDictionary<string, string> metadata)
    {
        var schema = new Schema(
            [
                .. IndexNames.Select(name => new Field(name, Int32Type.Default, nullable: false)),
                .. draws.Names.Select(name => new Field(name, DoubleType.Default, nullable: false)),
            ],
            metadata);
        using var file = new AtomicFile(path);
        using var writer = new ArrowFileWriter(file.Stream, schema, leaveOpen: true);
        byte[]? buffer = null;
        foreach (int[] rows in InBatches(draws, Enumerable.Range(0, draws.Count)))
        {
            // One buffer serves all batches. Otherwise each would outlive a collection, and they would pile up.
            int bytes = rows.Length * sizeof(double);
            buffer ??= new byte[bytes * draws.Names.Count];
            int[][] indices = [.. rows.Select(row => Indices(draws, row))];
            IEnumerable<IArrowArray> columns =
            [
                .. IndexNames.Select((_, i) => ToArrow(indices.Select(row => row[i]))),
                .. draws.Names.Select((_, i) => ToArrow(draws.At(i, rows), buffer.AsMemory(i * bytes, bytes))),
            ];
            using var batch = new RecordBatch(schema, columns, rows.Length);
            writer.WriteRecordBatch(batch);
        }

        writer.WriteEnd();
        file.Commit();
    }

    /// <summary>Evenly spaced draws, or all of them if there are no more than <paramref name="count"/>.</summary>
    public static void WriteCsv(string path, Draws draws, int count) => AtomicFile.WriteText(path, text =>
    {
        var csv = new CsvWriter(text);
        csv.WriteRow([.. IndexNames, .. draws.Names]);
        foreach ((int row, double[] values) in
            InBatches(draws, Draws.EvenRows(draws.Count, count)).SelectMany(rows => rows.Zip(draws.Rows(rows))))
        {
            csv.WriteRow([.. Indices(draws, row), .. values]);
        }
    });

    public static void WriteSummary(string path, IEnumerable<VariableSummary> rows) => ResultTable.Of(
        "variable,mean,sd,q2.5,median,q97.5,rhat,ess_bulk,ess_tail",
        rows.Select(object?[] (s) =>
            [s.Variable, s.Mean, s.Sd, s.Lower, s.Median, s.Upper, s.Rhat, s.EssBulk, s.EssTail])).WriteCsv(path);

    private static IEnumerable<int[]> InBatches(Draws draws, IEnumerable<int> rows) =>
        rows.Chunk(Math.Clamp(BatchValues / draws.Names.Count, 1, BatchRows));

    private static int[] Indices(Draws draws, int row)
    {
        var (chain, iteration) = Math.DivRem(row, draws.Count / draws.Chains);
        return [chain + 1, iteration + 1, row + 1];
    }

    private static Int32Array ToArrow(IEnumerable<int> values) => new Int32Array.Builder().AppendRange(values).Build();

    private static DoubleArray ToArrow(ReadOnlySpan<double> values, Memory<byte> place)
    {
        MemoryMarshal.AsBytes(values).CopyTo(place.Span);
        return new(new ArrowBuffer(place), ArrowBuffer.Empty, values.Length, 0, 0);
    }
}
