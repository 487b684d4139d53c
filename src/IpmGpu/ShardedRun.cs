using IpmGpu.Output;
using IpmGpu.Output.Formats;

namespace IpmGpu;

/// <summary>A fit or a forecast that was computed in parts, each with its own <see cref="OutputOptions.Shard"/>.</summary>
public static class ShardedRun
{
    /// <summary>In the order in which the stages run.</summary>
    private static readonly IShardMerger[] Mergers =
    [
    ];

    /// <summary>Writes the results of the whole run beside its shards. It can be repeated.</summary>
    /// <returns>How the fit ended, if the folder holds the shards of one.</returns>
    /// <exception cref="InputException">Names the shards that are missing, repeated or mismatched.</exception>
    public static FitOutcome? Merge(string folder, TableFormat format = TableFormat.Arrow, RunOptions? options = null)
    {
        IShardMerger[] mergers = Directory.Exists(folder)
            ? [.. Mergers.Where(merger => merger.Finds(folder))]
            : throw new InputException($"{folder}: the folder does not exist.");
        if (mergers.Length == 0)
        {
            throw new InputException($"{folder} holds no shards. Name the --out folder of commands run with --shard.");
        }

        using var locked = new OutputFolder(folder);
        options ??= new();
        return new TableCopies(locked, options).After(
            () => mergers.Aggregate((FitOutcome?)null, (outcome, merger) => merger.Merge(locked, options) ?? outcome),
            format);
    }
}
