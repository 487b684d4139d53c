using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Stock;

/// <summary>A stock's posterior. It is smooth, and so is its own guide.</summary>
internal readonly struct StockTarget(StockLayout layout) : ITarget
{
    private readonly StockLayout layout = layout;

    [MethodImpl(Inline.Never)]
    public T Exact<T>(in Work<T> work, Slots<T> position, Slots<T> report, Slots<T> plateaus)
        where T : unmanaged, ILanes<T>
    {
        var stock = new StockState<T>(work, layout);
        T density = Coordinates<T>.ToValues(work, layout.Parameters, position);
        density += StockLikelihood<T>.Evaluate(stock) + Priors<T>.Evaluate(work, layout.Parameters);
        Cohorts<T>.Report(stock, report);
        return density;
    }

    [MethodImpl(Inline.Never)]
    public GuideValue<T> Guide<T>(in Work<T> work, Slots<T> position, in GuideRequest<T> request, Slots<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        var stock = new StockState<T>(work, layout);
        T prior = Coordinates<T>.ToValues(work, layout.Parameters, position);
        T likelihood = StockLikelihood<T>.Evaluate(stock);
        Slots<T> slopes = stock.Slopes;
        for (int i = 0; i < layout.Parameters.Count; i++)
        {
            slopes[i] *= request.Power;
        }

        prior += Priors<T>.Evaluate(work, layout.Parameters);
        Coordinates<T>.ToGradient(work, layout.Parameters, position, gradient);
        return new(prior, likelihood);
    }
}
