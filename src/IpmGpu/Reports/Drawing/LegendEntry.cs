using OxyPlot;

namespace IpmGpu.Reports.Drawing;

internal enum Glyph
{
    Line,
    Band,
    Point,
    Bar,
}

/// <summary>A named series. OxyPlot's legends belong to one panel, and a figure's panels share theirs.</summary>
internal sealed record LegendEntry(Pen Pen, Glyph Glyph)
{
    private const double RowHeight = 20;
    private const double GlyphWidth = 26;
    private const double Indent = 8;
    private const double FontSize = 12;
    private const double LeastRadius = 3.5;
    private const int LongestName = 90;

    /// <summary>Draws one entry for each name, in as many rows as it takes, and returns their height.</summary>
    public static double Draw(SvgCanvas canvas, IEnumerable<LegendEntry> entries, double width)
    {
        (double x, double bottom) = (width, 0);
        foreach (IGrouping<string, LegendEntry> named in entries.GroupBy(entry => entry.Pen.Name!))
        {
            string name = Words.Shorten(named.Key, LongestName);
            double length = GlyphWidth + 6 + canvas.MeasureText(name, null, FontSize, FontWeights.Normal).Width;
            (x, bottom) = x + length > width ? (Indent, bottom + RowHeight) : (x, bottom);
            double y = bottom - RowHeight / 2 + 3;
            foreach (LegendEntry entry in named.DistinctBy(entry => entry.Glyph))
            {
                entry.DrawGlyph(canvas, new(x, y - 6, GlyphWidth, 12));
            }

            canvas.DrawText(
                new(x + GlyphWidth + 6, y), name, Pen.Ink.Colour, null, FontSize, FontWeights.Normal, 0,
                HorizontalAlignment.Left, VerticalAlignment.Middle, null);
            x += length + 22;
        }

        return bottom > 0 ? bottom + 2 : 0;
    }

    private void DrawGlyph(SvgCanvas canvas, OxyRect box)
    {
        const EdgeRenderingMode Edges = EdgeRenderingMode.Automatic;
        switch (Glyph)
        {
            case Glyph.Line:
                ScreenPoint[] ends = [new(box.Left, box.Center.Y), new(box.Right, box.Center.Y)];
                canvas.DrawLine(ends, Pen.Colour, Pen.Width, Edges, Pen.LineStyle.GetDashArray(), LineJoin.Round);
                break;
            case Glyph.Point:
                double radius = Math.Max(Pen.Radius, LeastRadius);
                canvas.DrawMarker(box.Center, Pen.Marker, null, radius, Pen.Colour, OxyColors.Undefined, 0, Edges);
                break;
            default:
                canvas.DrawRectangle(box, Glyph == Glyph.Bar ? Pen.Colour : Pen.Wash, OxyColors.Undefined, 0, Edges);
                break;
        }
    }
}
