namespace IpmGpu.Reports.Drawing;

/// <summary>The range of the values drawn along one axis.</summary>
internal readonly record struct Extent(double Low, double High)
{
    public static Extent Empty { get; } = new(double.PositiveInfinity, double.NegativeInfinity);

    public bool IsEmpty => Low > High;

    public Extent With(double value) => With(new Extent(value, value));

    public Extent With(Extent other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));
}
