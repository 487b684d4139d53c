using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Counts.CountLayout;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Counts;

/// <summary>One evaluation's view of its memory. A slope is that of the log likelihood.</summary>
internal readonly unsafe struct Study<T>(in Work<T> work, in CountLayout layout)
    where T : unmanaged, ILanes<T>
{
    public readonly Work<T> Work = work;
    public readonly CountLayout Layout = layout;

    public int Years => Layout.Years;

    public Slots<T> Values => Layout.Parameters.Values(Work);

    public Slots<T> Slopes => Layout.Parameters.ValueSlopes(Work);

    public double* Constants => Work.Constants + Layout.ConstantsAt;

    /// <summary>By year, the slope in the logit of nest success.</summary>
    public Slots<T> LogitSlopes => Yearly(Series + NestSuccess);

    public Slots<T> Yearly(int series) => Work.Scratch + (Layout.ScratchAt + (series * Years));

    public double* Year(int year) => Constants + SharedConstants + (year * YearConstants);

    [MethodImpl(Inline.Always)]
    public void AddSlope(int parameter, T slope)
    {
        Slots<T> slopes = Slopes;
        slopes[parameter] += slope;
    }

    /// <summary>The daughters of a year's breeder that come back to breed in the next.</summary>
    [MethodImpl(Inline.Always)]
    public T RecruitsEach(int year) => Breeding<T>.RecruitsEach(
        Yearly(NestSuccess)[year], Values[BroodSize], Constants[FemaleShare], Values[JuvenileSurvival]);

    /// <summary>
    /// The counts' Poisson log likelihood less its greatest value, which keeps single precision usable.
    /// </summary>
    [MethodImpl(Inline.Never)]
    public T CountLikelihood()
    {
        Slots<T> population = Yearly(Population);
        T sum = 0;
        for (int year = 0; year < Years; year++)
        {
            double count = Year(year)[Count];
            if (count > 0)
            {
                T term = (count * Log(population[year] / count)) + (count - population[year]);
                sum += T.Select(population[year] > 0, term, LogDensity.Impossible);
            }
            else if (count == 0)
            {
                sum -= population[year];
            }
        }

        return sum;
    }
}
