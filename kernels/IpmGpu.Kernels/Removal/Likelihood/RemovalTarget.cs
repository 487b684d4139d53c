using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>
/// The removal model's posterior. The coordinates are the free parameters, then the survivors' normal scores. The
/// report is every parameter, the survivors, and the animals at the end of the data.
/// </summary>
internal readonly struct RemovalTarget(SiteLayout layout, int freeParameters) : ITarget
{
    private readonly SiteLayout layout = layout;
    private readonly int freeParameters = freeParameters;

    private int Scores => (layout.Years - 1) * layout.Grid.Classes;

    [MethodImpl(Inline.Never)]
    public T Exact<T>(in Work<T> work, Slots<T> position, Slots<T> report, Slots<T> plateaus)
        where T : unmanaged, ILanes<T>
    {
        var site = new Site<T>(work, layout, Pass.Exact, default);
        Tally<T> tally = default;
        T density = Begin(site, position) + Priors<T>.Evaluate(work, layout.Parameters);
        Forward<T>.Run(site, ref tally);
        int parameters = layout.Parameters.Count;
        report.CopyFrom(site.Values, parameters);
        (report + parameters).CopyFrom(site.Survivors(0), Scores);
        (report + (parameters + Scores)).CopyFrom(site.Animals, site.Classes);
        plateaus.CopyFrom(site.Plateaus, 2 * Scores);
        return density + tally.Total;
    }

    [MethodImpl(Inline.Never)]
    public GuideValue<T> Guide<T>(in Work<T> work, Slots<T> position, in GuideRequest<T> request, Slots<T> gradient)
        where T : unmanaged, ILanes<T>
    {
        var site = new Site<T>(work, layout, Pass.Smooth, request);
        Tally<T> tally = default;
        T prior = Begin(site, position);
        Forward<T>.Run(site, ref tally);
        Backward<T>.Run(site, tally);

        // The slopes in the values are followed by those in their logs.
        Slots<T> slopes = site.Slopes, scoreSlopes = site.Survivors(0);
        for (int i = 0; i < 2 * layout.Parameters.Count; i++)
        {
            slopes[i] *= request.Power;
        }

        for (int i = 0; i < Scores; i++)
        {
            gradient[freeParameters + i] = (request.Power * scoreSlopes[i]) - position[freeParameters + i];
        }

        prior += Priors<T>.Evaluate(work, layout.Parameters);
        Coordinates<T>.ToGradient(work, layout.Parameters, position, gradient);
        return new(prior, tally.Total);
    }

    /// <summary>Unpacks a position, and returns the log Jacobian with the scores' log prior.</summary>
    [MethodImpl(Inline.Never)]
    private T Begin<T>(in Site<T> site, Slots<T> position)
        where T : unmanaged, ILanes<T>
    {
        Slots<T> scores = site.Survivors(0);
        T squares = 0;
        for (int i = 0; i < Scores; i++)
        {
            scores[i] = position[freeParameters + i];
            squares = T.MulAdd(scores[i], scores[i], squares);
        }

        return Coordinates<T>.ToValues(site.Work, layout.Parameters, position) - (0.5 * squares);
    }
}
