using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Stock;

/// <summary>
/// One evaluation's view of its memory. Numbers are in units of mean recruitment. A slope is that of the penalised
/// log likelihood.
/// </summary>
internal readonly unsafe struct StockState<T>(in Work<T> work, in StockLayout layout)
    where T : unmanaged, ILanes<T>
{
    public readonly Work<T> Work = work;
    public readonly StockLayout Layout = layout;

    public int Years => Layout.Years;

    public int Ages => Layout.Ages;

    public Slots<T> Values => Layout.Parameters.Values(Work);

    public Slots<T> Slopes => Layout.Parameters.ValueSlopes(Work);

    public double* Maturity => Work.Constants + Layout.MaturityAt;

    /// <summary>Negative log likelihoods, in the order of <see cref="StockLayout.Terms"/>.</summary>
    public Slots<T> Terms => Work.Scratch + Layout.ScratchAt;

    /// <summary>By year, the fully selected fishing mortality.</summary>
    public Slots<T> Fishing => Terms + (Layout.Terms + Layout.Fitted);

    public Slots<T> Spawners => Fishing + Years;

    public Slots<T> LogSpawnerSlopes => Fishing + (2 * Years);

    /// <summary>By age, the survivors of one recruit a year without fishing.</summary>
    public Slots<T> Unfished => Fishing + (3 * Years);

    /// <summary>By age, for the year that the backward pass has reached.</summary>
    public Slots<T> LogNumberSlopes => Unfished + Ages;

    /// <summary>Likewise, in the total mortality.</summary>
    public Slots<T> MortalitySlopes => Unfished + (2 * Ages);

    /// <summary>By age, for the fleet in hand: the slope in total mortality of the log of what it sees.</summary>
    public Slots<T> Sensitivity => Unfished + (3 * Ages);

    public Slots<T> Selectivity(int fleet) => Unfished + ((4 + fleet) * Ages);

    public Slots<T> LogSelectivitySlopes(int fleet) => Selectivity(Layout.Fleets + fleet);

    public Slots<T> Survival(int year) => Selectivity((2 * Layout.Fleets) + year);

    /// <summary>At the start of a year, or of the one after the last.</summary>
    public Slots<T> Numbers(int year) => Survival(Years + year);

    public Slots<T> Fitted(int fleet, int year) => Terms + (Layout.Terms + (((fleet * Years) + year) * (Ages + 1)));

    public double* Weights(int year) => Work.Constants + Layout.WeightsAt + (year * Ages);

    public double* Observations(int fleet, int year) =>
        Work.Constants + Layout.ObservationsAt + (((fleet * Years) + year) * (StockLayout.Aged + Ages));

    public double FleetConstant(int fleet, int field) =>
        Work.Constants[Layout.FleetConstantsAt + (fleet * StockLayout.FleetConstants) + field];

    public int FleetInteger(int fleet, int field) =>
        Work.Integers[Layout.FleetIntegersAt + (fleet * StockLayout.FleetIntegers) + field];

    public bool HasDeviation(int deviation) => Work.Integers[Layout.HasDeviationAt + deviation] > 0;

    public bool IsEstimated(int parameter) =>
        Layout.Parameters.Integers(Work, parameter)[ParameterTable.Coordinate] >= 0;

    [MethodImpl(Inline.Always)]
    public void AddSlope(int parameter, T slope)
    {
        Slots<T> slopes = Slopes;
        slopes[parameter] += slope;
    }

    /// <summary>The weight of the mature among some numbers at age.</summary>
    [MethodImpl(Inline.Never)]
    public T MatureWeight(Slots<T> numbers, int year)
    {
        T sum = 0;
        for (int age = 0; age < Ages; age++)
        {
            sum = T.MulAdd(numbers[age], Weights(year)[age] * Maturity[age], sum);
        }

        return sum;
    }
}
