using IpmGpu.Stock.Data;
using static IpmGpu.Kernels.Stock.StockLayout;

namespace IpmGpu.Stock.Fitting;

/// <summary>Starting values from the data: a stock large enough to have been fished lightly.</summary>
internal static class StockGuess
{
    /// <summary>A value for every parameter, in the kernel's order.</summary>
    public static double[] For(StockModel model)
    {
        StockData data = model.Data;
        double[] values = new double[model.Parameters.Count];
        double Set(int i, double guess) =>
            values[i] = model.Parameters[i].IsFree ? guess : model.Parameters[i].Prior.First;
        double mortality = Set(NaturalMortality, Math.Min(0.5, 3.0 / data.Ages));
        Set(RecruitSd, 0.6);
        Set(Steepness, 0.75);
        double fishPerRecruit = 1 / (1 - Math.Exp(-mortality));
        double meanWeight = data.Weights[0].Select((weight, age) => weight * Math.Exp(-mortality * age)
            / (age == data.Ages - 1 ? 1 : fishPerRecruit)).Sum();
        double unfished = Math.Max(4 * data.Catches.Average() / mortality, 5 * data.Catches.Max());
        double logRecruits = Set(LogMeanRecruits, Math.Log(unfished / (meanWeight * fishPerRecruit)));
        double fish = Math.Exp(logRecruits) * fishPerRecruit / 2;
        foreach ((int fleet, FleetData seen) in data.Fleets.Index())
        {
            // Fish are mostly selected by the age that is commonest in the samples.
            int commonest = Enumerable.Range(0, data.Ages - 1).MaxBy(age => seen.Ages.Sum(s => s?.Shares[age] ?? 0));
            double size = model.Settings.Fleets[fleet].Units == IndexUnits.Biomass ? fish * meanWeight : fish;
            Set(FleetAt(fleet) + Midpoint, data.FirstAge + Math.Max(0.5, commonest - 1));
            Set(FleetAt(fleet) + Slope, 1.5);
            Set(FleetAt(fleet) + ExtraSd, 0.2);
            Set(
                FleetAt(fleet) + LogCatchability,
                seen.Totals.OfType<Total>().Select(total => Math.Log(total.Value / size)).DefaultIfEmpty().Average());
        }

        foreach ((int year, double caught) in data.Catches.Index())
        {
            Set(model.Layout.LogFishingAt + year, Math.Min(0, Math.Log(caught / (fish * meanWeight))));
        }

        return values;
    }
}
