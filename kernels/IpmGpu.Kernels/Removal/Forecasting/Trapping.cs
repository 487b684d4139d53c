using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Random;

namespace IpmGpu.Kernels.Removal.Forecasting;

/// <summary>Keeps the chance of being caught, by size class and strategy, in step with an item's strategies.</summary>
/// <param name="first">The strategy of the first column.</param>
/// <param name="columns">The number of strategies.</param>
[method: MethodImpl(Inline.Always)]
internal readonly unsafe struct Trapping<T>(int first, int columns)
    where T : unmanaged, ILanes<T>
{
    private readonly int first = first;
    private readonly int columns = columns;

    /// <summary>Fills the calendar for a year. Steady strategies change only in a launch's first.</summary>
    [MethodImpl(Inline.Never)]
    public void Plan(in Work<T> work, in ForecastLayout layout, int year, int firstYear)
    {
        Slots<T> trapping = work.Scratch + layout.CalendarSlot, changing = trapping + (layout.Periods + 1);
        for (int slot = 0; slot < 2 * (layout.Periods + 1); slot++)
        {
            trapping.SetInteger(slot, 0);
        }

        for (int column = 0; column < columns; column++)
        {
            int* header = Header(work, layout, column), stint = work.Integers + header[Tactics.StintsAt];
            int bit = 1 << column, change = header[Tactics.PaceAt] != (int)Pace.Steady || year == firstYear ? bit : 0;
            for (int left = header[Tactics.Stints]; left > 0; left--, stint += Tactics.StintLength)
            {
                if (Covers(stint, Tactics.FirstYear, year))
                {
                    Include(changing, stint[Tactics.FirstPeriod], change);
                    Include(changing, stint[Tactics.LastPeriod] + 1, change);
                    for (int period = stint[Tactics.FirstPeriod]; period <= stint[Tactics.LastPeriod]; period++)
                    {
                        Include(trapping, period, bit);
                    }
                }
            }
        }
    }

    /// <summary>Makes the chances those of a period, and returns the columns that trap in it, one to a bit.</summary>
    [MethodImpl(Inline.Never)]
    public uint Enter(in Work<T> work, in ForecastLayout layout, int year, int period)
    {
        Slots<T> calendar = work.Scratch + layout.CalendarSlot;
        uint trapping = (uint)calendar.GetInteger(period);
        uint changing = trapping & (uint)calendar.GetInteger(layout.Periods + 1 + period);
        for (int column = 0; changing != 0; column++, changing >>= 1)
        {
            if ((changing & 1) != 0)
            {
                SetChances(work, layout, column, year, period);
            }
        }

        return trapping;
    }

    /// <summary>After a season, notes its effort and cost, and lets each rule set the next year's effort.</summary>
    [MethodImpl(Inline.Never)]
    public void Review(in Work<T> work, in ForecastLayout layout, int year)
    {
        Slots<T> results = work.Scratch + layout.YearSlot, factors = work.Scratch + layout.FactorsSlot;
        for (int column = 0; layout.Accounts == Accounts.Kept && column < columns; column++)
        {
            int* header = Header(work, layout, column), stint = work.Integers + header[Tactics.StintsAt];
            double* rule = work.Constants + header[Tactics.ConstantsAt], amounts = rule + Tactics.RuleConstants;
            double trapDays = 0, cost = 0;
            for (int i = 0; i < header[Tactics.Stints]; i++, stint += Tactics.StintLength)
            {
                if (Covers(stint, Tactics.FirstYear, year))
                {
                    trapDays += amounts[(i * Tactics.StintConstants) + Tactics.TrapDays];
                    cost += amounts[(i * Tactics.StintConstants) + Tactics.Cost];
                }
            }

            T effort = factors[column] * trapDays;
            results[(ForecastLayout.Effort * columns) + column] = effort;
            results[(ForecastLayout.Cost * columns) + column] = factors[column] * cost;

            // A year without traps says nothing of the catch rate.
            if (header[Tactics.PaceAt] == (int)Pace.Ruled && trapDays > 0)
            {
                T rate = results[(ForecastLayout.Catch * columns) + column] / effort;
                T share = T.Min(T.Max((rate - rule[Tactics.LowRate]) * rule[Tactics.Slope], 0), 1);
                factors[column] = ((1 - share) * rule[Tactics.LowFactor]) + (share * rule[Tactics.HighFactor]);
            }
        }
    }

    /// <summary>Whether a value is within a stint's pair of integers.</summary>
    [MethodImpl(Inline.Always)]
    private static bool Covers(int* stint, int pair, int value) => stint[pair] <= value && value <= stint[pair + 1];

    [MethodImpl(Inline.Always)]
    private static void Include(Slots<T> sets, int index, int bits) =>
        sets.SetInteger(index, sets.GetInteger(index) | bits);

    [MethodImpl(Inline.Always)]
    private int* Header(in Work<T> work, in ForecastLayout layout, int column) =>
        work.Integers + (layout.Gears + ((first + column) * Tactics.HeaderLength));

    /// <summary>Gears compete for the same animals, so their hazards add.</summary>
    [MethodImpl(Inline.Never)]
    private void SetChances(in Work<T> work, in ForecastLayout layout, int column, int year, int period)
    {
        int classes = layout.Grid.Classes;
        int* header = Header(work, layout, column), stint = work.Integers + header[Tactics.StintsAt];
        double* amounts = work.Constants + (header[Tactics.ConstantsAt] + Tactics.RuleConstants);
        Slots<T> sums = work.Scratch + layout.SpareSlot, factors = work.Scratch + layout.FactorsSlot;
        sums.Fill(0, classes);
        for (int i = 0; i < header[Tactics.Stints]; i++, stint += Tactics.StintLength)
        {
            if (Covers(stint, Tactics.FirstYear, year) && Covers(stint, Tactics.FirstPeriod, period))
            {
                int periods = stint[Tactics.LastPeriod] - stint[Tactics.FirstPeriod] + 1;
                T trapDays = factors[column] * (amounts[(i * Tactics.StintConstants) + Tactics.TrapDays] / periods);
                Slots<T> hazards = work.Scratch + (layout.HazardsSlot + (stint[Tactics.Gear] * classes));
                for (int size = 0; size < classes; size++)
                {
                    sums[size] = T.MulAdd(hazards[size], trapDays, sums[size]);
                }
            }
        }

        var chances = new Chances<T>(work.Scratch + layout.TrappingSlot, layout.Cells);
        for (int size = 0; size < classes; size++)
        {
            chances.Set((size * columns) + column, sums[size]);
        }
    }
}
