namespace IpmGpu.Output;

/// <summary>How large tables are written. The Arrow files are always there, because other commands read them.</summary>
public enum TableFormat
{
    /// <summary>Arrow alone.</summary>
    Arrow,

    /// <summary>Also a CSV copy of each Arrow file.</summary>
    Csv,

    /// <summary>Also a Parquet copy of each Arrow file.</summary>
    Parquet,
}
