using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>
/// The terms of the log density on the natural scale. The state's rows are the terms, which it writes; the parameters'
/// values, their logs and the survivors; and, if a row is named for them, the <see cref="Pointwise{T}"/> values.
/// </summary>
internal readonly struct DensityKernel(SiteLayout layout, int pointwiseRow = 0) : IKernel
{
    public const int Terms = 6;

    private readonly SiteLayout layout = layout;
    private readonly int pointwiseRow = pointwiseRow;

    public void Run<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        var site = new Site<T>(work, layout, Pass.GivenSurvivors, default);
        int valuesAndLogs = 2 * layout.Parameters.Count;
        Rows.Read(work, Terms, valuesAndLogs, site.Values);
        Rows.Read(work, Terms + valuesAndLogs, (layout.Years - 1) * site.Classes, site.Survivors(0));
        site.Slopes.Fill(0, valuesAndLogs);
        Tally<T> tally = default;
        Forward<T>.Run(site, ref tally);
        work.Write(0, tally.Removal);
        work.Write(1, tally.Allocation);
        work.Write(2, tally.Winter);
        work.Write(3, tally.Marks);
        work.Write(4, Priors<T>.Natural(work, layout.Parameters));
        work.Write(5, tally.Ages);
        if (pointwiseRow > 0)
        {
            Pointwise<T>.Write(site, tally.Concentration, pointwiseRow);
        }
    }
}
