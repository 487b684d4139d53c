namespace IpmGpu.Output;

/// <summary>How shards are merged.</summary>
public sealed record MergeOptions
{
    /// <summary>Whether each Arrow file gets a copy in another format.</summary>
    public TableFormat Format { get; init; }

    /// <summary>Where a fit's data are now. Absent: where its shards found them.</summary>
    public string? DataDirectory { get; init; }

    /// <summary>Whether a fit in the folder that was not sharded may be replaced.</summary>
    public bool ReplacesWholeFit { get; init; }
}
