using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Apache.Arrow;
using Apache.Arrow.Ipc;
using IpmGpu.Scenarios;

namespace IpmGpu.Output.Formats;

/// <summary>
/// Keeps a folder's CSV and Parquet copies in step with its Arrow files, a batch at a time. A ledger names the copies
/// that are ours, each with the state of its source, so that none goes stale and no other file is replaced.
/// </summary>
internal sealed partial class TableCopies(OutputFolder folder, RunOptions options)
{
    private readonly string ledgerPath = folder.Hidden("copies.json");

    /// <summary>Does work that writes Arrow files, then updates their copies.</summary>
    public T After<T>(Func<T> work, TableFormat format)
    {
        T result = work();
        Update(format);
        return result;
    }

    /// <summary>Removes outdated copies, and adds those that the format lacks.</summary>
    public void Update(TableFormat format)
    {
        JsonObject ledger = JsonFile.Read(ledgerPath) ?? [];
        string[] outdated = [.. ledger.Where(entry => IsStale(entry.Key, entry.Value)).Select(entry => entry.Key)];
        foreach (string stale in outdated.Where(copy => File.Exists(folder[copy])))
        {
            File.Delete(folder[stale]);
            ledger.Remove(stale);
            JsonFile.Write(ledgerPath, ledger);
        }

        foreach (string source in format == TableFormat.Arrow ? [] : Sources())
        {
            string kind = TomlText.Name(format);
            string copy = Path.ChangeExtension(source, kind).Replace("/", $"-{kind}/", StringComparison.Ordinal);
            if (!ledger.ContainsKey(copy) || !File.Exists(folder[copy]))
            {
                Write(source, copy, format, ledger);
            }
        }
    }

    /// <summary>A folder of parts is a dataset of one format, so its copies have a folder of their own.</summary>
    [GeneratedRegex(@"^(?:(?<parts>[\w-]+-parts)-(?:csv|parquet)/)?(?<name>[^/\\]+)\.(?:csv|parquet)$")]
    private static partial Regex CopyName();

    private IEnumerable<string> Sources() =>
        from place in Directory.GetDirectories(folder.Root, "*-parts").Append(folder.Root)
        from path in Directory.GetFiles(place, "*.arrow")
        orderby path
        select Path.GetRelativePath(folder.Root, path).Replace(Path.DirectorySeparatorChar, '/');

    private bool IsStale(string copy, JsonNode? state) => CopyName().Match(copy) is { Success: true } match
        && state?.ToString() != StateOf(Path.Combine(match.Groups["parts"].Value, $"{match.Groups["name"]}.arrow"));

    private string? StateOf(string source) =>
        new FileInfo(folder[source]) is { Exists: true } file ? $"{file.Length} {file.LastWriteTimeUtc.Ticks}" : null;

    private void Write(string source, string copy, TableFormat format, JsonObject ledger)
    {
        using var reader = new ArrowFileReader(File.OpenRead(folder[source]));
        if (CountOurBatches(reader) is not { } count)
        {
            return;
        }

        if (File.Exists(folder[copy]))
        {
            throw new InputException(
                $"{folder[copy]} is not a result of this folder, so it was not replaced. Move it, and repeat the "
                + "command with --resume. The other results are complete.");
        }

        Directory.CreateDirectory(Path.GetDirectoryName(folder[copy])!);
        ledger[copy] = StateOf(source);
        JsonFile.Write(ledgerPath, ledger);
        Action<string, Schema, IEnumerable<RecordBatch>> write =
            format == TableFormat.Csv ? CsvCopy.Write : ParquetCopy.Write;
        write(folder[copy], reader.Schema, Batches(reader, count, copy));
    }

    /// <summary>Null for an Arrow file that the user keeps in the folder.</summary>
    private static int? CountOurBatches(ArrowFileReader reader)
    {
        try
        {
            int count = reader.RecordBatchCountAsync().AsTask().GetAwaiter().GetResult();
            return reader.Schema.Metadata?.ContainsKey("format_version") == true ? count : null;
        }
        catch (Exception failure) when (failure is InvalidDataException or InvalidOperationException)
        {
            return null;
        }
    }

    private IEnumerable<RecordBatch> Batches(ArrowFileReader reader, int count, string copy)
    {
        for (int done = 0; done < count; done++)
        {
            options.Cancellation.ThrowIfCancellationRequested();
            options.Observer?.Progress($"writing {copy}", (double)done / count, "");
            using RecordBatch batch = reader.ReadNextRecordBatch();
            yield return batch;
        }
    }
}
