using IpmGpu.Tables;

namespace IpmGpu.Output;

internal static class CsvFile
{
    /// <summary>Writes a whole table, whose column names are parted by commas.</summary>
    public static void Write(string path, string header, IEnumerable<IEnumerable<object?>> rows) =>
        Write(path, header.Split(','), rows);

    public static void Write(string path, string[] header, IEnumerable<IEnumerable<object?>> rows) =>
        AtomicFile.WriteText(path, text =>
        {
            var csv = new CsvWriter(text);
            foreach (IEnumerable<object?> row in rows.Prepend(header))
            {
                csv.WriteRow(row);
            }
        });
}
