using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Stock;

/// <summary>
/// What maximum likelihood minimises, and its gradient in the sampler's coordinates. The state's rows are the position,
/// then what it writes: the gradient, the terms and the priors' term, the report, and the fitted values.
/// </summary>
/// <param name="rows">The rows of the state; what would not fit in them is left out.</param>
internal readonly struct ObjectiveKernel(StockLayout layout, int dimensions, int rows) : IKernel
{
    private readonly StockLayout layout = layout;
    private readonly int dimensions = dimensions;
    private readonly int rows = rows;

    public static int ScratchSlots(in StockLayout layout, int dimensions) =>
        layout.ScratchAt + layout.ScratchSlots + (3 * dimensions) + layout.Reported;

    public void Run<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        var stock = new StockState<T>(work, layout);
        ParameterTable table = layout.Parameters;
        Slots<T> position = stock.Terms + layout.ScratchSlots, gradient = position + dimensions;
        Slots<T> jacobian = gradient + dimensions, report = jacobian + dimensions, logSlopes = table.LogSlopes(work);
        Rows.Read(work, 0, dimensions, position);
        Coordinates<T>.ToValues(work, table, position);

        // A maximum must not depend on the coordinates, so the Jacobian's gradient is found alone and taken out.
        Coordinates<T>.ToGradient(work, table, position, jacobian);
        StockLikelihood<T>.Evaluate(stock);
        int termsAt = 2 * dimensions, reportAt = termsAt + layout.Terms + 1;
        Rows.Write(work, termsAt, layout.Terms, stock.Terms);
        work.Write(reportAt - 1, -Priors<T>.Natural(work, table));
        for (int i = 0; i < table.Count; i++)
        {
            logSlopes[i] -= Priors<T>.IsOfLog(work, table, i) ? 1.0 : 0.0;
        }

        Coordinates<T>.ToGradient(work, table, position, gradient);
        for (int i = 0; i < dimensions; i++)
        {
            work.Write(dimensions + i, jacobian[i] - gradient[i]);
        }

        if (rows > reportAt)
        {
            Cohorts<T>.Report(stock, report);
            Rows.Write(work, reportAt, layout.Reported, report);
            Rows.Write(work, reportAt + layout.Reported, rows - reportAt - layout.Reported, stock.Fitted(0, 0));
        }
    }
}
