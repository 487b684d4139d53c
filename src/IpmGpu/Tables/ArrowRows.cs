using System.Buffers;
using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using Apache.Arrow.Memory;

namespace IpmGpu.Tables;

/// <summary>Rows of an Arrow IPC file or stream. The column names come first, as row 0.</summary>
internal static class ArrowRows
{
    private const string Format = "an Arrow file";

    public static IEnumerable<RawRow> Read(byte[] bytes, string path, bool isStream)
    {
        var allocator = new LimitedAllocator(path, bytes.Length);
        using var reader = isStream
            ? new ArrowStreamReader(new MemoryStream(bytes), allocator, new CompressionCodecFactory(), leaveOpen: false)
            : new ArrowFileReader(new MemoryStream(bytes), allocator, new CompressionCodecFactory());
        var batch = Sheet.Decode(path, Format, reader.ReadNextRecordBatch);
        yield return new RawRow(
            0, Sheet.Decode(path, Format, () => reader.Schema.FieldsList.Select(f => new Cell(f.Name)).ToArray()));

        for (int number = 1; batch is not null; batch = Sheet.Decode(path, Format, reader.ReadNextRecordBatch))
        {
            using var current = batch;
            if (batch.Length > Limits.Rows - number + 1)
            {
                throw Table.TooManyRows(path);
            }

            var columns = Sheet.Decode(path, Format, () => current.Arrays.Select(ArrowCells.Of).ToArray());
            for (int row = 0; row < batch.Length; row++)
            {
                yield return new RawRow(
                    number++, Sheet.Decode(path, Format, () => System.Array.ConvertAll(columns, cell => cell(row))));
            }
        }
    }

    /// <summary>Refuses a buffer's declared size before any memory is taken for it.</summary>
    private sealed class LimitedAllocator(string path, int packedBytes) : MemoryAllocator
    {
        // The packed bytes pass through this allocator too, and are not counted.
        private long remaining = (long)Limits.TableBytes + packedBytes;

        protected override IMemoryOwner<byte> AllocateInternal(int length, out int bytesAllocated)
        {
            remaining -= length;
            bytesAllocated = remaining >= 0 ? length : throw InputFile.TooLarge(path, Limits.TableBytes);
            return Default.Value.Allocate(length);
        }
    }
}
