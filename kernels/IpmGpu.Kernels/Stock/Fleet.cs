using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;
using static IpmGpu.Kernels.Stock.StockLayout;

namespace IpmGpu.Kernels.Stock;

/// <summary>A fleet's likelihood in one year (Schaub et al., equations 4, 5 and A.1 to A.3), with its slopes.</summary>
internal static unsafe class Fleet<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Inline.Never)]
    public static void Observe(in StockState<T> stock, int fleet, int year)
    {
        Slots<T> fitted = stock.Fitted(fleet, year), seen = fitted + 1, terms = stock.Terms + (2 * fleet);
        See(stock, fleet, year, seen);
        double* weights = stock.Weights(year), aged = stock.Observations(fleet, year) + Aged;
        bool isBiomass = stock.FleetInteger(fleet, CountsBiomass) > 0;
        T fish = Tiny<T>(), total = Tiny<T>();
        double sampleSize = 0;
        for (int age = 0; age < stock.Ages; age++)
        {
            fish += seen[age];
            total += isBiomass ? seen[age] * weights[age] : seen[age];
            sampleSize += aged[age];
        }

        T logScale = stock.Values[LogMeanRecruits] + stock.Values[FleetAt(fleet) + LogCatchability];
        fitted[0] = total * Exp(logScale);
        T totalSlope = CompareTotal(stock, fleet, year, Log(total) + logScale) / total;
        Slots<T> numberSlopes = stock.LogNumberSlopes, selectivitySlopes = stock.LogSelectivitySlopes(fleet);
        Slots<T> mortalitySlopes = stock.MortalitySlopes, sensitivity = stock.Sensitivity;
        for (int age = 0; age < stock.Ages; age++)
        {
            T logSlope = totalSlope * (isBiomass ? seen[age] * weights[age] : seen[age]);
            seen[age] /= fish;
            logSlope += aged[age] - (sampleSize * seen[age]);
            if (aged[age] > 0)
            {
                terms[1] -= aged[age] * Log(seen[age]);
            }

            numberSlopes[age] += logSlope;
            selectivitySlopes[age] += logSlope;
            mortalitySlopes[age] += logSlope * sensitivity[age];
        }

        // The catch is proportional to F, which leaves its shares by age as they are.
        if (fleet == 0)
        {
            stock.AddSlope(stock.Layout.LogFishingAt + year, totalSlope * total);
        }
    }

    /// <summary>
    /// A normal's negative log density, without the terms that do not vary: the log of the spread counts only when
    /// the parameter <paramref name="sd"/> is estimated. Adds the slope in that parameter.
    /// </summary>
    /// <param name="known">A variance to add to the parameter's.</param>
    /// <param name="slope">That of the log density in the miss.</param>
    [MethodImpl(Inline.Never)]
    public static T Misfit(in StockState<T> stock, T miss, int sd, double known, double weight, out T slope)
    {
        T spread = stock.Values[sd], variance = T.MulAdd(spread, spread, known), square = miss * miss / variance;
        slope = -weight * miss / variance;
        if (!stock.IsEstimated(sd))
        {
            return 0.5 * weight * square;
        }

        stock.AddSlope(sd, weight * (square - 1) * spread / variance);
        return 0.5 * weight * (square + Log(variance));
    }

    /// <summary>By age, the fish that are caught or that an index sees.</summary>
    [MethodImpl(Inline.Never)]
    private static void See(in StockState<T> stock, int fleet, int year, Slots<T> seen)
    {
        Slots<T> numbers = stock.Numbers(year), survival = stock.Survival(year), sensitivity = stock.Sensitivity;
        Slots<T> fished = stock.Selectivity(0), selectivity = stock.Selectivity(fleet);
        T natural = stock.Values[NaturalMortality], full = stock.Fishing[year];
        double timing = stock.FleetConstant(fleet, Timing);
        for (int age = 0; age < stock.Ages; age++)
        {
            T fishing = fished[age] * full;
            if (fleet == 0)
            {
                seen[age] = numbers[age] * Fishery<T>.CaughtShare(fishing, natural, survival[age]);
                sensitivity[age] = (survival[age] / (1 - survival[age])) - (1 / (fishing + natural));
            }
            else
            {
                seen[age] = numbers[age] * selectivity[age] * (timing > 0 ? Exp(-timing * (fishing + natural)) : 1);
                sensitivity[age] = -timing;
            }
        }
    }

    /// <summary>Returns the slope in the log of the predicted total.</summary>
    [MethodImpl(Inline.Never)]
    private static T CompareTotal(in StockState<T> stock, int fleet, int year, T logPredicted)
    {
        double* observed = stock.Observations(fleet, year);
        if (observed[Variance] < 0)
        {
            return 0;
        }

        Slots<T> terms = stock.Terms;
        double weight = stock.FleetConstant(fleet, Weight);
        T miss = logPredicted - observed[LogTotal];
        terms[2 * fleet] += Misfit(stock, miss, FleetAt(fleet) + ExtraSd, observed[Variance], weight, out T slope);
        stock.AddSlope(LogMeanRecruits, slope);
        stock.AddSlope(FleetAt(fleet) + LogCatchability, slope);
        return slope;
    }
}
