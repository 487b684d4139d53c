using IpmGpu.Reports.Drawing;
using OxyPlot;
using OxyPlot.Series;
using Values = System.Collections.Generic.IEnumerable<double>;

namespace IpmGpu.Reports;

/// <summary>Draws data on a plot. Values that are not finite are left out.</summary>
internal static class Marks
{
    public static Plot Line(this Plot plot, Values x, Values y, Pen pen) =>
        plot.Add(Stroke(x.Zip(y, plot.Place), pen), pen, Glyph.Line);

    public static Plot Band(this Plot plot, Values x, Values lower, Values upper, Pen pen)
    {
        var band = new AreaSeries { Fill = pen.Wash, Color = OxyColors.Transparent, StrokeThickness = 0 };
        foreach ((DataPoint bottom, DataPoint top) in Spans(plot, x, lower, upper))
        {
            band.Points.Add(top);
            band.Points2.Add(bottom);
        }

        return plot.Add(band, pen, Glyph.Band);
    }

    public static Plot Points(this Plot plot, Values x, Values y, Pen pen) =>
        plot.Dots(x.Zip(y, plot.Place).Select(at => new ScatterPoint(at.X, at.Y)), pen);

    /// <summary>Points, each on a whisker from its lower to its upper value.</summary>
    public static Plot Intervals(this Plot plot, Values x, Values y, Values lower, Values upper, Pen pen)
    {
        IEnumerable<DataPoint> whiskers =
            Spans(plot, x, lower, upper).SelectMany(span => new[] { span.Bottom, span.Top, DataPoint.Undefined });
        return plot.Add(Stroke(whiskers, pen with { Dash = Dash.Solid, Width = 1.5 })).Points(x, y, pen);
    }

    /// <summary>Translucent points, each with its own radius in pixels.</summary>
    public static Plot Bubbles(this Plot plot, Values x, Values y, Values radii, Pen pen) => plot.Dots(
        x.Zip(y, plot.Place).Zip(radii, (at, radius) => new ScatterPoint(at.X, at.Y, radius)),
        pen with { Colour = OxyColor.FromAColor(150, pen.Colour) });

    /// <summary>Small points, without those that others would hide, so that thousands make a small file.</summary>
    public static Plot Cloud(this Plot plot, Values x, Values y, Pen pen)
    {
        DataPoint[] all = [.. x.Zip(y, plot.Place).Where(at => at.IsDefined())];
        static int Cell(double value, Scale scale, Extent extent, int cells) => (int)(cells * (scale.IsLog
            ? Math.Log(value / extent.Low) / Math.Log(extent.High / extent.Low)
            : (value - extent.Low) / (extent.High - extent.Low)));
        return plot.Dots(
            all.DistinctBy(at => (Cell(at.X, plot.X, plot.XExtent, 160), Cell(at.Y, plot.Y, plot.YExtent, 70)))
                .Select(at => new ScatterPoint(at.X, at.Y)),
            pen with { Radius = 1.8, Marker = MarkerType.Circle });
    }

    /// <summary>Bars of height y. They stand on zero, or on the values <paramref name="from"/> to stack.</summary>
    public static Plot Bars(this Plot plot, Values x, Values y, Pen pen, double width = 0.8, Values? from = null)
    {
        var bars = new RectangleBarSeries { FillColor = pen.Colour, StrokeThickness = 0, LabelFormatString = null };
        foreach ((double at, double height, double foot) in x.Zip(y, from ?? y.Select(_ => 0.0)))
        {
            (DataPoint start, DataPoint end) =
                (plot.Place(at - width / 2, foot), plot.Place(at + width / 2, foot + height));
            if (start.IsDefined() && end.IsDefined())
            {
                bars.Items.Add(new(start.X, start.Y, end.X, end.Y));
            }
        }

        return plot.Add(bars, pen, Glyph.Bar);
    }

    private static IEnumerable<(DataPoint Bottom, DataPoint Top)> Spans(
        Plot plot, Values x, Values lower, Values upper) =>
        x.Zip(lower, plot.Place).Zip(x.Zip(upper, plot.Place))
            .Where(span => span.First.IsDefined() && span.Second.IsDefined());

    private static LineSeries Stroke(IEnumerable<DataPoint> points, Pen pen)
    {
        var line = new LineSeries
        {
            Color = pen.Colour,
            StrokeThickness = pen.Width,
            LineStyle = pen.LineStyle,
            MinimumSegmentLength = 1,
        };
        line.Points.AddRange(points);
        return line;
    }

    private static Plot Dots(this Plot plot, IEnumerable<ScatterPoint> points, Pen pen)
    {
        var dots = new ScatterSeries
        {
            MarkerType = pen.Marker,
            MarkerFill = pen.Colour,
            MarkerSize = pen.Radius,
            MarkerStrokeThickness = 0,
        };
        dots.Points.AddRange(points.Where(point => !double.IsNaN(point.X)));
        return plot.Add(dots, pen, Glyph.Point);
    }
}
