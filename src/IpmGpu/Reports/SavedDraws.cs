using Apache.Arrow;
using Apache.Arrow.Compression;
using Apache.Arrow.Ipc;
using IpmGpu.Inference;
using IpmGpu.Tables;

namespace IpmGpu.Reports;

/// <summary>Reads a few columns of a posterior.arrow, without the cost of a cell for each of its values.</summary>
internal static class SavedDraws
{
    public static Draws Read(string path, IReadOnlyList<string> names) =>
        Sheet.Decode(path, "a posterior that ipmgpu wrote", () =>
        {
            using var reader = new ArrowFileReader(File.OpenRead(path), new CompressionCodecFactory());
            List<double>[] columns = [.. names.Select(_ => new List<double>())];
            int chains = 0;
            while (reader.ReadNextRecordBatch() is { } batch)
            {
                using (batch)
                {
                    chains = ((Int32Array)batch.Column(".chain")).Values[^1];
                    for (int i = 0; i < columns.Length; i++)
                    {
                        columns[i].AddRange(((DoubleArray)batch.Column(names[i], StringComparer.Ordinal)).Values);
                    }
                }
            }

            return chains > 0
                ? new Draws(names, chains, [.. columns.Select(column => column.ToArray())])
                : throw new InvalidDataException("It has no draws.");
        });
}
