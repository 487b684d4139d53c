namespace IpmGpu.Removal.History;

/// <summary>
/// Where one year's animals came from and went, by size class. Summed over classes,
/// start + recruits + not subtracted = harvest + natural + winter + rounding + end.
/// </summary>
internal sealed class YearBooks(int periods, double[] start)
{
    /// <summary>At the start of each period: after recruits join, and before the catch.</summary>
    public double[][] Abundance { get; } = new double[periods][];

    public double[] Start { get; } = [.. start];

    public double[] Recruits { get; } = new double[start.Length];

    /// <summary>Trapped, or removed in other ways.</summary>
    public double[] Harvest { get; } = new double[start.Length];

    /// <summary>The harvest that the paper's code leaves in the population.</summary>
    public double[] NotSubtracted { get; } = new double[start.Length];

    /// <summary>Natural deaths during the season.</summary>
    public double[] Natural { get; } = new double[start.Length];

    public double[] Winter { get; } = new double[start.Length];

    /// <summary>What is lost by entering winter in whole numbers.</summary>
    public double[] Rounding { get; } = new double[start.Length];

    /// <summary>After the winter; in the last year, at the end of the season.</summary>
    public double[] End { get; set; } = [];

    /// <summary>Absent in the last year, which has no winter.</summary>
    public double[]? WinterHazards { get; set; }
}
