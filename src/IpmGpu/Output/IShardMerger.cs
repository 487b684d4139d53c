namespace IpmGpu.Output;

/// <summary>Puts the shards of one kind of stage together.</summary>
internal interface IShardMerger
{
    /// <summary>Whether the folder holds any such shard, finished or not.</summary>
    bool Finds(string folder);

    /// <summary>Writes the results of the whole stage. Returns how the fit ended, if it is one.</summary>
    FitOutcome? Merge(OutputFolder folder, RunOptions options);
}
