using IpmGpu.Removal.Model;
using IpmGpu.Removal.Simulation;

namespace IpmGpu.Removal.History;

/// <summary>Runs one draw's population through the fitted years, with the real catch or a simulated one.</summary>
internal sealed class Replay
{
    private readonly World world;
    private readonly SitePlan plan;
    private readonly HostDraws? draws;

    /// <param name="world">The draw.</param>
    /// <param name="draws">Simulates the data. Absent: the real data are used.</param>
    public Replay(World world, HostDraws? draws)
    {
        (this.world, plan, this.draws) = (world, world.Plan, draws);
        Sample = new Sample(world, draws);
        Years = new YearBooks[plan.Years];
        double[] animals = world.Biology.InitialAdults;
        for (int year = 0; year < plan.Years; year++)
        {
            YearBooks books = Years[year] = new(plan.Model.Season.Periods, animals);
            animals = PassSeason(year, books);
            books.End = animals = year < plan.Years - 1 ? PassWinter(year, animals, books) : animals;
        }

        Sample.TakeMarks();
        Sample.TakeAges();
    }

    public YearBooks[] Years { get; }

    public Sample Sample { get; }

    private double[] PassSeason(int year, YearBooks books)
    {
        double[] animals = [.. books.Start];
        IReadOnlyList<Step> steps = plan.Steps[year];
        for (int i = 0; i < steps.Count; i++)
        {
            Step step = steps[i];
            for (int size = 0; step.AddsRecruits && size < animals.Length; size++)
            {
                animals[size] += books.Recruits[size] = world.Recruits(year) * world.Biology.RecruitSizes[size];
            }

            books.Abundance[step.Period] = [.. animals];
            Remove(year, step, animals, books);

            // The paper's code passes over periods without traps in one step. Part of that step shows each of them.
            int next = steps[Math.Min(i + 1, steps.Count - 1)].Period;
            for (int period = step.Period + 1; period < next && draws is null; period++)
            {
                Step part = step with
                {
                    Growth = new(plan.Model.Season.Time(step.Period), plan.Model.Season.Time(period)),
                    Elapsed = step.Elapsed * (period - step.Period) / (next - step.Period),
                };
                books.Abundance[period] = world.Biology.Advance(animals, part, world.MortalityBase(year));
            }

            animals = world.Biology.Advance(animals, step, world.MortalityBase(year), books.Natural);
        }

        return animals;
    }

    private void Remove(int year, Step step, double[] animals, YearBooks books)
    {
        Visit visit = plan.Visits[year][step.Period];
        for (int size = 0; size < animals.Length; size++)
        {
            double caught = visit.Sets.Length > 0 ? Sample.Trap(visit, size, animals[size]) : 0;
            double known = visit.KnownRemovals.GetValueOrDefault(size);
            known = draws is null ? known : Math.Min(known, Fieldwork.Whole(animals[size]) - caught);
            books.Harvest[size] += caught + known;
            books.NotSubtracted[size] += step.SubtractsCatch ? 0 : caught;
            animals[size] -= known + (step.SubtractsCatch ? caught : 0);
        }
    }

    private double[] PassWinter(int year, double[] animals, YearBooks books)
    {
        double[] grown = world.Biology.Grow(animals, Schedule.Winter(plan.Model.Season));
        double[] hazards = books.WinterHazards =
            world.Biology.WinterHazards(plan.Parameters.Winter(year, at => world.Values[at]), grown.Sum());
        double[] survivors = new double[grown.Length];
        for (int size = 0; size < grown.Length; size++)
        {
            double entering = Fieldwork.Whole(grown[size]);
            survivors[size] = world.Survivors?[year][size] ?? entering - draws!.Take(entering, hazards[size]);
            books.Winter[size] = entering - survivors[size];
            books.Rounding[size] = grown[size] - entering;
        }

        return survivors;
    }
}
