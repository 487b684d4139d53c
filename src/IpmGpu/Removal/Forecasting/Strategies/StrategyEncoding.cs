using IpmGpu.Kernels.Removal.Forecasting;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Forecasting.Strategies;

/// <summary>Writes strategies for the kernel, in the form of <see cref="Tactics"/>.</summary>
internal static class StrategyEncoding
{
    // The slope of a rule whose two rates are equal: a step, yet finite in single precision.
    private const double Steepest = 1e30;

    /// <summary>Adds to the integers, which so far describe the gears, and to the constants.</summary>
    public static void Append(
        IReadOnlyList<Strategy> strategies, Gear[] gears, ForecastSettings settings, List<int> integers,
        List<double> constants)
    {
        int header = integers.Count;
        integers.AddRange(new int[strategies.Count * Tactics.HeaderLength]);
        foreach (Strategy strategy in strategies)
        {
            Stint[] stints = [.. strategy.Stints.Where(stint => stint.Effort > 0)];
            bool isSteady =
                stints.All(stint => (stint.Periods, stint.Years) == (stints[0].Periods, settings.AllYears()));
            integers[header + Tactics.StintsAt] = integers.Count;
            integers[header + Tactics.Stints] = stints.Length;
            integers[header + Tactics.ConstantsAt] = constants.Count;
            integers[header + Tactics.PaceAt] =
                (int)(strategy.Rule is not null ? Pace.Ruled : isSteady ? Pace.Steady : Pace.Planned);
            header += Tactics.HeaderLength;

            Rule rule = strategy.Rule ?? new(0, 0, 1, 1);
            double slope = 1 / Math.Max(rule.HighCatchRate - rule.LowCatchRate, 1 / Steepest);
            constants.AddRange([rule.LowCatchRate, slope, rule.LowFactor, rule.HighFactor]);
            foreach ((string name, double effort, Stretch periods, Stretch years) in stints)
            {
                int gear = Array.FindIndex(gears, known => known.Name == name);
                integers.AddRange([gear, periods.First - 1, periods.Last - 1, years.First, years.Last]);
                constants.AddRange([effort, effort * settings.Prices.GetValueOrDefault(name)]);
            }
        }
    }
}
