using System.Runtime.InteropServices;

namespace IpmGpu.Removal.Forecasting.Files;

/// <summary>
/// Keeps on disk what exact quantiles need, so that memory does not grow with the forecast: for each page, series by
/// series, the sum over each draw's replicates. A series is one quantity of one strategy. The sums are of whole
/// numbers, so it does not matter where pages cut a draw.
/// </summary>
internal sealed class DrawSums(ForecastPlan plan, Paging paging, PartialFile file)
{
    // The summary reads back this many numbers at a time.
    private const int MostValues = 1 << 21;

    private readonly int quantities = plan.Layout.Quantities;
    private readonly double[] sums = new double[paging.RunsPerPage];

    /// <param name="page">The next page.</param>
    /// <param name="results">Null for a page that is on disk already.</param>
    public void Write(Page page, BatchResults? results)
    {
        Span<double> byDraw = sums.AsSpan(0, DrawsIn(page));
        for (int series = 0; series < page.Strategies * quantities; series++)
        {
            byDraw.Clear();
            ReadOnlySpan<double> values =
                results is null ? [] : results.Of(page, series / quantities, 0, series % quantities);
            for (int run = 0, draw = 0, replicate = plan.ReplicateOf(page.FirstRun); run < values.Length; run++)
            {
                byDraw[draw] += values[run];
                if (++replicate == plan.Settings.Replicates)
                {
                    (draw, replicate) = (draw + 1, 0);
                }
            }

            file.Write(MemoryMarshal.AsBytes(byDraw));
        }
    }

    /// <summary>Every series in order, as its sum for each draw. The arrays are reused, and may be reordered.</summary>
    public IEnumerable<double[]> ReadSeries()
    {
        int together = Math.Clamp(MostValues / plan.Draws, 1, paging.StrategiesPerPage * quantities);
        double[][] series = [.. Enumerable.Range(0, together).Select(_ => new double[plan.Draws])];

        // A page that starts within a draw can touch one more than the first page does.
        double[] piece = new double[together * (DrawsIn(paging[0]) + 1)];
        long end = 0;
        for (long firstPage = 0; firstPage < paging.Count; firstPage += paging.PagesPerBlock)
        {
            long start = end;
            int count = paging[firstPage].Strategies * quantities;
            for (int first = 0; first < count; first += together)
            {
                double[][] wanted = series[..Math.Min(together, count - first)];
                end = Gather(firstPage, start, first, wanted, piece);
                foreach (double[] values in wanted)
                {
                    yield return values;
                }
            }
        }
    }

    private int DrawsIn(Page page) => plan.DrawOf(page.FirstRun + page.Runs - 1) - plan.DrawOf(page.FirstRun) + 1;

    /// <summary>Adds up consecutive series over a block's pages, and returns where the block ends.</summary>
    private long Gather(long firstPage, long offset, int firstSeries, double[][] series, double[] piece)
    {
        Array.ForEach(series, values => Array.Clear(values));
        for (long index = firstPage; index < firstPage + paging.PagesPerBlock; index++)
        {
            Page page = paging[index];
            int draws = DrawsIn(page), firstDraw = plan.DrawOf(page.FirstRun);
            file.ReadAt(
                (offset + (firstSeries * draws)) * sizeof(double),
                MemoryMarshal.AsBytes(piece.AsSpan(0, series.Length * draws)));
            for (int i = 0; i < series.Length; i++)
            {
                for (int draw = 0; draw < draws; draw++)
                {
                    series[i][firstDraw + draw] += piece[(i * draws) + draw];
                }
            }

            offset += page.Strategies * quantities * draws;
        }

        return offset;
    }
}
