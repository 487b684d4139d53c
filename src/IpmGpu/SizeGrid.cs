namespace IpmGpu;

/// <summary>Size classes of equal width, numbered from 0. A class holds the sizes in [lower, upper).</summary>
internal sealed record SizeGrid(double Min, double Max, int Classes)
{
    public double Width => (Max - Min) / Classes;

    public double Midpoint(int sizeClass) => Min + ((sizeClass + 0.5) * Width);
}
