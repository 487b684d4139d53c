using IpmGpu.Devices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Removal;
using IpmGpu.Kernels.Removal.Forecasting;

namespace IpmGpu.Removal.Forecasting;

/// <summary>
/// Chooses single precision where it can count every animal. The gears play no part, so that adding a strategy
/// cannot change another's results.
/// </summary>
internal static class PrecisionRule
{
    private const double LargestExactCount = 1 << 24;

    // Room for this many good years of recruits. A population that outgrows it is only counted to 7 digits.
    private const int Cohorts = 8;
    private const int GoodYearSds = 3;

    // Parameters beyond these could overflow or vanish when squared.
    private const double Smallest = 1e-15;
    private const double Largest = 1e15;

    /// <param name="layout">Says what the rows hold.</param>
    /// <param name="inputs">One draw's input rows.</param>
    public static Precision For(in ForecastLayout layout, double[] inputs)
    {
        double animals = inputs[ForecastLayout.SharedRow + Shared.InitialAbundance];
        for (int row = layout.StartRow; row < layout.AnimalsRow; row++)
        {
            animals += inputs[row];
        }

        for (int row = ForecastLayout.SharedRow; row < ForecastLayout.GearsRow; row++)
        {
            if (Math.Abs(inputs[row]) is (> 0 and < Smallest) or > Largest)
            {
                return Precision.Double;
            }
        }

        double recruits = GoodYear(
            layout.Recruits, inputs[ForecastLayout.FamiliesRow], inputs[ForecastLayout.FamiliesRow + 1]);
        return animals + (Cohorts * Math.Min(recruits, layout.MostRecruits)) < LargestExactCount
            ? Precision.Single
            : Precision.Double;
    }

    private static double GoodYear(PriorKind kind, double first, double second) => kind switch
    {
        PriorKind.Fixed => first,
        PriorKind.Uniform => second,
        PriorKind.Beta => 1,
        PriorKind.Lognormal => Math.Exp(first + (GoodYearSds * second)),
        PriorKind.Gamma => (first + (GoodYearSds * Math.Sqrt(first))) / second,
        _ => Math.Max(first, 0) + (GoodYearSds * second),
    };
}
