namespace IpmGpu.Reports;

/// <summary>Bins of equal width.</summary>
internal sealed record Histogram(double From, double Width, int Bins)
{
    public double[] Midpoints => [.. Enumerable.Range(0, Bins).Select(bin => From + ((bin + 0.5) * Width))];

    public static Histogram Over(double from, double to, int bins) =>
        new(from, to > from ? (to - from) / bins : Math.Max(1e-9, 1e-3 * Math.Abs(from)), bins);

    /// <summary>Up to so many bins, each with as many whole numbers as the next, so that counts make no comb.</summary>
    public static Histogram OverCounts(double from, double to, int bins)
    {
        double span = Math.Ceiling(to) - Math.Floor(from) + 1, width = Math.Ceiling(span / bins);
        return new(Math.Floor(from) - 0.5, width, (int)Math.Ceiling(span / width));
    }

    /// <summary>Of all the values, the share in each bin. The last bin holds its upper edge.</summary>
    public double[] Shares(double[] values)
    {
        double[] shares = new double[Bins];
        foreach (double value in values)
        {
            if ((value - From) / Width is >= 0 and var position && position <= Bins + 1e-9)
            {
                shares[Math.Min((int)position, Bins - 1)] += 1.0 / values.Length;
            }
        }

        return shares;
    }
}
