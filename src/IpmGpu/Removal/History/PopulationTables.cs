using IpmGpu.Output;

namespace IpmGpu.Removal.History;

/// <summary>What happened to the population: its abundance, its deaths, and the rates behind them.</summary>
internal sealed class PopulationTables(SitePlan plan, int draws)
{
    private readonly SizeGrid sizes = plan.Model.Sizes;
    private readonly DrawTable abundance = new(draws, "year", "period", "size");
    private readonly DrawTable deaths = new(draws, "year", "quantity", "size");
    private readonly DrawTable rates = new(draws, "quantity", "gear", "year", "size");

    public void Add(World world, YearBooks[] years)
    {
        Array.ForEach([abundance, deaths, rates], table => table.Next());
        foreach ((int gear, double[] hazards) in world.Biology.GearHazards.Index())
        {
            rates.AddBySize(sizes, Chances(hazards), "capture", plan.Model.Gears[gear].Name, null);
        }

        foreach ((int index, YearBooks books) in years.Index())
        {
            int year = plan.Data.FirstYear + index;
            foreach ((int period, double[] animals) in books.Abundance.Index())
            {
                abundance.AddWithTotal(sizes, animals, year, period + 1);
            }

            deaths.AddWithTotal(sizes, books.Start, year, "start");
            deaths.AddWithTotal(sizes, books.Recruits, year, "recruits");
            AddDeaths(year, [books]);
            deaths.Add(books.NotSubtracted.Sum(), year, "not_subtracted", null);
            deaths.Add(books.Rounding.Sum(), year, "rounding", null);
            deaths.AddWithTotal(sizes, books.End, year, "end");
            AddRates(world, index, books);
        }

        AddDeaths(null, years);
    }

    public void Write(OutputFolder folder)
    {
        abundance.Write(folder[HistoryFiles.Abundance]);
        deaths.Write(folder[HistoryFiles.Deaths]);
        rates.Write(folder[HistoryFiles.Rates]);
    }

    private static double[] Chances(double[] hazards) => Array.ConvertAll(hazards, hazard => 1 - Math.Exp(-hazard));

    private void AddDeaths(int? year, YearBooks[] years)
    {
        double[] Sum(Func<YearBooks, double[]> entry) => BySize(size => years.Sum(books => entry(books)[size]));
        List<(string Name, double[] BySize)> causes =
            [("harvest", Sum(b => b.Harvest)), ("natural", Sum(b => b.Natural))];
        if (years[0].WinterHazards is not null)
        {
            causes.Add(("winter", Sum(books => books.Winter)));
        }

        double all = causes.Sum(cause => cause.BySize.Sum());
        foreach ((string name, double[] bySize) in causes)
        {
            deaths.AddWithTotal(sizes, bySize, year, name);
            deaths.Add(all > 0 ? bySize.Sum() / all : 0, year, name + "_share", null);
        }
    }

    private void AddRates(World world, int index, YearBooks books)
    {
        int year = plan.Data.FirstYear + index;
        double[] effort = [.. plan.Model.Gears.Select((_, gear) => plan.Visits[index].Sum(v => v.TrapDays[gear]))];
        double season = plan.Steps[index].Sum(step => step.Elapsed);
        double[] survival = world.Biology.Survival(season, world.MortalityBase(index));
        rates.AddBySize(sizes, Chances(BySize(size => world.Hazard(effort, size))), "season_capture", null, year);
        rates.AddBySize(sizes, survival, "season_survival", null, year);
        if (books.WinterHazards is { } hazards)
        {
            rates.AddBySize(sizes, BySize(size => Math.Exp(-hazards[size])), "winter_survival", null, year);
        }
    }

    private double[] BySize(Func<int, double> value) => [.. Enumerable.Range(0, sizes.Classes).Select(value)];
}
