using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Random;

namespace IpmGpu.Kernels.Removal.Forecasting;

/// <summary>
/// Carries trajectories through some of their years. The first <see cref="Runs"/> items take the first strategies, as
/// many as the layout gives an item; the next as many items take the next strategies, and so on.
/// </summary>
internal readonly struct ForecastKernel : IKernel
{
    /// <summary>Near the largest count that a double holds exactly. A larger population's catch is NaN.</summary>
    public const double MostAnimals = 1e15;

    public ForecastLayout Layout { get; init; }

    public Philox Generator { get; init; }

    /// <summary>A multiple of the widest vector, so that all lanes have the same strategies.</summary>
    public int Runs { get; init; }

    public int FirstStrategy { get; init; }

    public int Strategies { get; init; }

    public int FirstYear { get; init; }

    public int LastYear { get; init; }

    public void Run<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        ForecastLayout layout = Layout;
        int skipped = work.Item / Runs * layout.StrategiesPerItem;
        int strategies = Math.Min(layout.StrategiesPerItem, Strategies - skipped);
        ForecastSetup.ReadInputs(work, layout);
        ForecastSetup.SetTrapping(work, layout, FirstStrategy + skipped, strategies);
        var populations = new Populations<T, TWords>(
            work, layout, Generator, strategies, ForecastSetup.BuildTransitions(work, layout));
        if (FirstYear == layout.FirstYear)
        {
            Start(work, layout, strategies, populations.Animals);
        }
        else
        {
            Restore(work, layout, strategies, populations.Animals);
        }

        populations.Caught.Fill(0, strategies);
        for (int year = FirstYear; year <= LastYear; year++)
        {
            if (year > 0)
            {
                populations.PassSeason(year);
            }

            populations.PassWinter(year);
            Record(work, layout, strategies, populations.Animals, year);
        }

        Save(work, layout, strategies, populations.Animals);
    }

    [MethodImpl(Inline.Never)]
    private static void Start<T>(in Work<T> work, in ForecastLayout layout, int strategies, Slots<T> animals)
        where T : unmanaged, ILanes<T>
    {
        Slots<T> start = work.Scratch + layout.SpareSlot;
        ForecastSetup.FindStart(work, layout, start);
        for (int size = 0; size < layout.Grid.Classes; size++)
        {
            (animals + (size * strategies)).Fill(start[size], strategies);
        }

        (work.Scratch + layout.SumsSlot).Fill(0, layout.Quantities * strategies);
    }

    [MethodImpl(Inline.Never)]
    private static void Restore<T>(in Work<T> work, in ForecastLayout layout, int strategies, Slots<T> animals)
        where T : unmanaged, ILanes<T>
    {
        Slots<T> sums = work.Scratch + layout.SumsSlot;
        for (int cell = 0; cell < layout.Grid.Classes * strategies; cell++)
        {
            animals[cell] = work.Read(layout.AnimalsRow + cell);
        }

        for (int cell = 0; cell < layout.Quantities * strategies; cell++)
        {
            sums[cell] = work.Read(ResultRow(layout, strategies, cell, 0));
        }
    }

    [MethodImpl(Inline.Never)]
    private static void Save<T>(in Work<T> work, in ForecastLayout layout, int strategies, Slots<T> animals)
        where T : unmanaged, ILanes<T>
    {
        for (int cell = 0; cell < layout.Grid.Classes * strategies; cell++)
        {
            work.Write(layout.AnimalsRow + cell, animals[cell]);
        }

        WriteResults(work, layout, strategies, work.Scratch + layout.SumsSlot, 0, layout.Quantities * strategies, 0);
    }

    [MethodImpl(Inline.Never)]
    private static void Record<T>(in Work<T> work, in ForecastLayout layout, int strategies, Slots<T> animals, int year)
        where T : unmanaged, ILanes<T>
    {
        int cells = layout.Grid.Classes * strategies;
        Slots<T> caught = work.Scratch + layout.CaughtSlot, totals = work.Scratch + layout.SpareSlot;
        totals.Fill(0, strategies);
        for (int cell = 0; cell < cells; cell += strategies)
        {
            Add(animals + cell, totals, strategies);
        }

        if (year > 0 && year <= layout.YearsKept)
        {
            WriteResults(work, layout, strategies, animals, 0, cells, year);
            WriteResults(work, layout, strategies, totals, cells, strategies, year);
            WriteResults(work, layout, strategies, caught, cells + strategies, strategies, year);
        }

        Slots<T> sums = work.Scratch + layout.SumsSlot, catchSums = sums + (cells + strategies);
        if (year > layout.BurnIn)
        {
            Add(animals, sums, cells);
            Add(totals, sums + cells, strategies);
        }

        for (int strategy = 0; strategy < strategies; strategy++)
        {
            // A catch is never negative, so only a NaN gets through the burn-in.
            T count = caught[strategy];
            catchSums[strategy] += year > layout.BurnIn ? count : T.Select(count > -1, 0, count);
            caught[strategy] = 0;
        }
    }

    [MethodImpl(Inline.Always)]
    private static void Add<T>(Slots<T> values, Slots<T> sums, int count)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < count; i++)
        {
            sums[i] += values[i];
        }
    }

    [MethodImpl(Inline.Never)]
    private static void WriteResults<T>(
        in Work<T> work, in ForecastLayout layout, int strategies, Slots<T> values, int firstCell, int cells, int year)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < cells; i++)
        {
            work.Write(ResultRow(layout, strategies, firstCell + i, year), values[i]);
        }
    }

    [MethodImpl(Inline.Always)]
    private static int ResultRow(in ForecastLayout layout, int strategies, int cell, int year) =>
        layout.ResultsRow + layout.ResultOffset(cell % strategies, year) + (cell / strategies);
}
