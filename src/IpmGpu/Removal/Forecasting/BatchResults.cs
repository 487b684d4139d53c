using System.Buffers;
using IpmGpu.Kernels.Removal.Forecasting;

namespace IpmGpu.Removal.Forecasting;

/// <summary>A batch's result rows, copied from its device into memory that is borrowed until disposal.</summary>
/// <param name="layout">The batch's layout.</param>
/// <param name="firstRun">The run of the first item.</param>
/// <param name="runs">The distance between a run's items.</param>
/// <param name="items">The length of a row.</param>
internal sealed class BatchResults(ForecastLayout layout, long firstRun, int runs, int items) : IDisposable
{
    private readonly double[] values = ArrayPool<double>.Shared.Rent(layout.ResultRows * items);

    public Span<double> Rows => values.AsSpan(0, layout.ResultRows * items);

    /// <summary>One number for each of a page's runs.</summary>
    /// <param name="page">One of the batch's pages.</param>
    /// <param name="strategy">From 0 within the page.</param>
    /// <param name="year">From 1; 0 for the sums over the years after burn-in.</param>
    /// <param name="quantity">A size class, or after them one of the layout's other results.</param>
    public ReadOnlySpan<double> Of(Page page, int strategy, int year, int quantity)
    {
        (int item, int column) = Math.DivRem(strategy, layout.StrategiesPerItem);
        int row = layout.ResultOffset(column, year) + quantity;
        return values.AsSpan((row * items) + (item * runs) + (int)(page.FirstRun - firstRun), page.Runs);
    }

    public void Dispose() => ArrayPool<double>.Shared.Return(values);
}

/// <summary>
/// The results of one of a page's strategies in one year, as <see cref="BatchResults.Of"/> counts them.
/// </summary>
internal readonly record struct ResultSlice(BatchResults Results, Page Page, int Strategy, int Year)
{
    public ReadOnlySpan<double> this[int quantity] => Results.Of(Page, Strategy, Year, quantity);
}
