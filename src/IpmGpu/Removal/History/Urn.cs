using IpmGpu.Inference;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Simulation;

namespace IpmGpu.Removal.History;

/// <summary>
/// Shares a catch among sets as a Dirichlet-multinomial, by Pólya's urn: each animal either follows an earlier one or
/// picks a set by its hazard. That costs a draw for each animal, where Dirichlet weights cost one for each set.
/// </summary>
internal static class Urn
{
    public static void Allocate(
        World world, Visit visit, int size, int caught, double concentration, HostDraws draws, List<SetCatch> catches)
    {
        double[][] hazards = world.Biology.GearHazards;
        double total = world.Hazard(visit.TrapDays, size);
        if (caught > 2 * visit.Sets.Length)
        {
            double[] weights =
            [
                .. visit.Sets.Select(set => world.Plan.Data.Sets[set])
                    .Select(set => concentration * set.SoakDays * hazards[set.Gear][size] / total),
            ];
            catches.AddRange(visit.Sets.Zip(draws.Allocate(caught, weights), (set, n) => new SetCatch(set, size, n))
                .Where(entry => entry.Count > 0));
            return;
        }

        int[] sets = new int[caught];
        for (int animal = 0; animal < caught; animal++)
        {
            double ball = animal == 0 ? 0 : draws.From(Prior.Uniform(0, animal + concentration));
            sets[animal] = ball < animal ? sets[(int)ball] : Pick(total * draws.From(Prior.Uniform(0, 1)));
        }

        Array.Sort(sets);
        for (int first = 0, end = 1; first < caught; end++)
        {
            if (end == caught || sets[end] != sets[first])
            {
                catches.Add(new(sets[first], size, end - first));
                first = end;
            }
        }

        int Pick(double hazard)
        {
            int set = visit.Sets[0];
            for (int gear = 0; gear < hazards.Length && hazard >= 0; gear++)
            {
                double own = visit.TrapDays[gear] * hazards[gear][size];
                set = own > 0 ? visit.SetAt(gear, hazard / hazards[gear][size]) : set;
                hazard -= own;
            }

            return set;
        }
    }
}
