using IpmGpu.Output;
using IpmGpu.Output.Formats;
using IpmGpu.Output.Shards;
using IpmGpu.Removal.Runs;

namespace IpmGpu;

/// <summary>A fit or a forecast that was computed in parts, each with its own <see cref="OutputOptions.Shard"/>.</summary>
public static class ShardedRun
{
    /// <summary>In the order in which the stages run.</summary>
    private static readonly IShardMerger[] Mergers =
    [
        new ForecastMerger(),
    ];

    /// <summary>
    /// Samples one shard of a fit: the scenario's ladders, with a warm-up and random numbers of their own. An earlier
    /// attempt is carried on, unless it is to be overwritten.
    /// </summary>
    /// <returns>How the shard fared by itself. Only the merge judges the whole.</returns>
    public static FitOutcome Fit(ModelScenario scenario, OutputOptions output, RunOptions? options = null) =>
        FitShard.Run(scenario, output.Shard ?? new(1, 1), output, options ?? new());

    /// <summary>Writes the results of the whole run beside its shards. It can be repeated.</summary>
    /// <returns>How the fit ended, if the folder holds the shards of one.</returns>
    /// <exception cref="InputException">Names the shards that are missing, repeated or mismatched.</exception>
    public static FitOutcome? Merge(string folder, MergeOptions? merge = null, RunOptions? options = null)
    {
        IShardMerger[] mergers = Directory.Exists(folder)
            ? [.. Mergers.Where(merger => merger.Finds(folder))]
            : throw new InputException($"{folder}: the folder does not exist.");
        if (mergers.Length == 0 && !FitShard.AreIn(folder))
        {
            throw new InputException($"{folder} holds no shards. Name the --out folder of commands run with --shard.");
        }

        (merge, options) = (merge ?? new(), options ?? new());
        FitOutcome? outcome = FitShard.AreIn(folder) ? FitMerge.Run(folder, merge, options) : null;
        foreach (IShardMerger merger in mergers)
        {
            using var locked = new OutputFolder(folder);
            new TableCopies(locked, options).After(() => merger.Merge(locked, options), merge.Format);
        }

        return outcome;
    }
}
