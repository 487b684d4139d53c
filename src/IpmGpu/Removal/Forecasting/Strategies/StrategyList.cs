using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Forecasting.Strategies;

/// <summary>Lists a forecast's strategies: each gear at each effort, then the grids, then the table.</summary>
internal static class StrategyList
{
    private const int MostStints = 2_000_000;

    /// <param name="model">Has the gears.</param>
    /// <param name="settings">Describe the strategies.</param>
    /// <param name="table">Where the settings' table is.</param>
    /// <exception cref="InputException">The table is refused, there are too many, or a gear lacks a price.</exception>
    public static Strategy[] Of(ModelSettings model, ForecastSettings settings, string? table = null)
    {
        var all = new OrderedDictionary<string, Strategy>();
        int stints = 0;
        IEnumerable<Strategy> listed = table is null ? [] : new StrategyTable(model, settings, table).Read();
        foreach (Strategy strategy in Plain(model, settings)
            .Concat(settings.Grid.SelectMany(grid => Combine(grid, settings)))
            .Concat(listed))
        {
            if (all.TryAdd(strategy.Name, strategy))
            {
                stints += strategy.Stints.Count;
            }
            else if (!AreAlike(all[strategy.Name], strategy))
            {
                throw new InputException(
                    $"{table ?? "The scenario"}: two different strategies are named {Spelling.Quote(strategy.Name)}.");
            }

            if (all.Count > Limits.Strategies || stints > MostStints)
            {
                throw new InputException(
                    $"The forecast is past the limit of {Limits.Strategies:N0} strategies, or of {MostStints:N0} "
                    + "spells of one gear at one effort in them all. Use fewer strategies or changes by year.");
            }
        }

        CheckPrices(all.Values, settings);
        return [.. all.Values];
    }

    private static bool AreAlike(Strategy one, Strategy other) =>
        one.Rule == other.Rule && one.Stints.SequenceEqual(other.Stints);

    private static IEnumerable<Strategy> Plain(ModelSettings model, ForecastSettings settings) =>
        from gear in settings.Gears ?? model.Gears.Select(gear => gear.Name)
        from effort in settings.Efforts
        let stints = new[] { new Stint(gear, effort, settings.UsualPeriods(), settings.AllYears()) }
        select new Strategy(StrategyNames.Of(stints, settings), stints);

    private static IEnumerable<Strategy> Combine(StrategyGrid grid, ForecastSettings settings)
    {
        IReadOnlyList<Rule?> rules = grid.Rules.Count > 0 ? [.. grid.Rules] : [null];
        return from shared in grid.Periods.DefaultIfEmpty(settings.UsualPeriods())
               from mix in Combinations.Of(grid.Gears.Select(gear => Choices(gear, shared)))
               let used = Array.FindAll(mix, stint => stint.Effort > 0)
               from byYear in grid.ByYear
               let stints = used.SelectMany(stint => Vary(stint, byYear, grid.Cycle)).ToArray()
               from rule in rules
               select stints.Length == 0 ? Strategy.NoTrapping : new Strategy(
                   StrategyNames.Of(used, settings) + StrategyNames.Of(byYear, grid.Cycle) + StrategyNames.Of(rule),
                   stints,
                   rule);

        Stint[] Choices(GearChoices gear, Stretch shared) =>
        [
            .. from effort in gear.Efforts
               from periods in gear.Periods.DefaultIfEmpty(shared)
               select new Stint(gear.Gear, effort, periods, settings.AllYears()),
        ];
    }

    /// <summary>Cuts a stint wherever its multiple changes, and leaves out the years with none.</summary>
    private static IEnumerable<Stint> Vary(Stint stint, IReadOnlyList<double> byYear, bool cycles)
    {
        for (int first = 1, year = 1; year <= stint.Years.Last; year++)
        {
            if (year == stint.Years.Last || Multiple(year + 1) != Multiple(year))
            {
                if (Multiple(year) > 0)
                {
                    yield return stint with { Effort = stint.Effort * Multiple(year), Years = new(first, year) };
                }

                first = year + 1;
            }
        }

        double Multiple(int year) => byYear[cycles ? (year - 1) % byYear.Count : Math.Min(year, byYear.Count) - 1];
    }

    private static void CheckPrices(IEnumerable<Strategy> strategies, ForecastSettings settings)
    {
        if (settings.Prices.Count > 0
            && strategies.SelectMany(strategy => strategy.Stints).Where(stint => stint.Effort > 0)
                .Select(stint => stint.Gear).Except(settings.Prices.Keys).ToArray() is [_, ..] unpriced)
        {
            throw new InputException(
                $"The strategies use {Spelling.QuoteAll(unpriced)}, for which [forecast.prices] has no price.");
        }
    }
}
