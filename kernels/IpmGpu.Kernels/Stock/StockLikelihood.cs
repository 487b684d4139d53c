using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using static IpmGpu.Kernels.Maths.Elementary;
using static IpmGpu.Kernels.Stock.StockLayout;

namespace IpmGpu.Kernels.Stock;

/// <summary>The penalised log likelihood and its exact slopes, from one pass forward and one back.</summary>
internal static unsafe class StockLikelihood<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Sets the terms and the fitted values, and adds to the parameters' slopes.</summary>
    [MethodImpl(Inline.Never)]
    public static T Evaluate(in StockState<T> stock)
    {
        Cohorts<T>.Run(stock);
        stock.Terms.Fill(0, stock.Layout.Terms);
        stock.LogSpawnerSlopes.Fill(0, stock.Years);
        stock.LogNumberSlopes.Fill(0, stock.Ages);
        stock.LogSelectivitySlopes(0).Fill(0, stock.Layout.Fleets * stock.Ages);
        T unfishedSpawners = T.Max(stock.MatureWeight(stock.Unfished, 0), Tiny<T>());
        for (int year = stock.Years - 1; year >= 0; year--)
        {
            Unage(stock, year);
            for (int fleet = 0; fleet < stock.Layout.Fleets; fleet++)
            {
                Fleet<T>.Observe(stock, fleet, year);
            }

            SplitMortality(stock, year);
            Unrecruit(stock, year, unfishedSpawners);
        }

        Unbegin(stock, unfishedSpawners);
        for (int fleet = 0; fleet < stock.Layout.Fleets; fleet++)
        {
            Unselect(stock, fleet);
        }

        return -stock.Terms.Sum(stock.Layout.Terms);
    }

    /// <summary>Turns the slopes in next year's numbers into those in this year's.</summary>
    [MethodImpl(Inline.Never)]
    private static void Unage(in StockState<T> stock, int year)
    {
        Slots<T> slopes = stock.LogNumberSlopes, mortalitySlopes = stock.MortalitySlopes, numbers = stock.Numbers(year);
        int oldest = stock.Ages - 1;
        T perOldest = slopes[oldest] / T.Max(stock.Numbers(year + 1)[oldest], Tiny<T>());
        T perSpawner = stock.LogSpawnerSlopes[year] / T.Max(stock.Spawners[year], Tiny<T>());
        for (int age = 0; age <= oldest; age++)
        {
            T onward = age + 1 < oldest ? slopes[age + 1] : perOldest * numbers[age] * stock.Survival(year)[age];
            mortalitySlopes[age] = -onward;
            slopes[age] = onward + (perSpawner * numbers[age] * (stock.Weights(year)[age] * stock.Maturity[age]));
        }
    }

    [MethodImpl(Inline.Never)]
    private static void SplitMortality(in StockState<T> stock, int year)
    {
        Slots<T> selectivitySlopes = stock.LogSelectivitySlopes(0);
        T logFishingSlope = 0;
        for (int age = 0; age < stock.Ages; age++)
        {
            T slope = stock.MortalitySlopes[age] * stock.Selectivity(0)[age] * stock.Fishing[year];
            selectivitySlopes[age] += slope;
            logFishingSlope += slope;
        }

        stock.AddSlope(stock.Layout.LogFishingAt + year, logFishingSlope);
        stock.AddSlope(NaturalMortality, stock.MortalitySlopes.Sum(stock.Ages));
    }

    [MethodImpl(Inline.Never)]
    private static void Unrecruit(in StockState<T> stock, int year, T unfishedSpawners)
    {
        T slope = stock.LogNumberSlopes[0];
        Penalise(stock, year, slope);
        int spawned = year - stock.Layout.Lag;
        if (stock.Layout.Lag > 0 && spawned >= 0)
        {
            Slots<T> spawnerSlopes = stock.LogSpawnerSlopes;
            T share = stock.Spawners[spawned] / unfishedSpawners;
            Fishery<T>.Recruits(share, stock.Values[Steepness], out T elasticity, out T steepnessSlope);
            spawnerSlopes[spawned] = slope * elasticity;
            stock.AddSlope(Steepness, slope * steepnessSlope);
        }
    }

    [MethodImpl(Inline.Never)]
    private static void Unbegin(in StockState<T> stock, T unfishedSpawners)
    {
        // Spawners act only as a share of the unfished level.
        T perSpawner = -stock.LogSpawnerSlopes.Sum(stock.Years) / unfishedSpawners;
        for (int age = 1; age < stock.Ages; age++)
        {
            T slope = stock.LogNumberSlopes[age];
            Penalise(stock, stock.Years + age - 1, slope);
            slope += perSpawner * stock.Unfished[age] * (stock.Weights(0)[age] * stock.Maturity[age]);
            T yearsLived = age + (age == stock.Ages - 1 ? 1 / ExpM1(stock.Values[NaturalMortality]) : 0);
            stock.AddSlope(NaturalMortality, -slope * yearsLived);
        }
    }

    /// <summary>Adds a deviation's penalty (A.4 and A.5), and passes on the slope in the log of its cohort.</summary>
    [MethodImpl(Inline.Never)]
    private static void Penalise(in StockState<T> stock, int deviation, T cohortSlope)
    {
        if (stock.HasDeviation(deviation))
        {
            Slots<T> terms = stock.Terms;
            int parameter = stock.Layout.DeviationsAt + deviation;
            terms[stock.Layout.Terms - (deviation < stock.Years ? 2 : 1)] +=
                Fleet<T>.Misfit(stock, stock.Values[parameter], RecruitSd, 0, 1, out T slope);
            stock.AddSlope(parameter, slope + cohortSlope);
            stock.AddSlope(RecruitSd, -cohortSlope * stock.Values[RecruitSd]);
        }
    }

    [MethodImpl(Inline.Never)]
    private static void Unselect(in StockState<T> stock, int fleet)
    {
        int curve = stock.FleetInteger(fleet, Curve), at = FleetAt(curve);
        for (int age = 0; curve >= 0 && age < stock.Ages; age++)
        {
            T logitSlope = stock.LogSelectivitySlopes(fleet)[age] * (1 - stock.Selectivity(fleet)[age]);
            stock.AddSlope(at + Midpoint, -logitSlope * stock.Values[at + Slope]);
            stock.AddSlope(at + Slope, logitSlope * (stock.Layout.FirstAge + age - stock.Values[at + Midpoint]));
        }
    }
}
