using IpmGpu.Inference;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Simulation;

namespace IpmGpu.Removal.History;

/// <summary>
/// A data set, real or simulated, taken as a replay goes and scored on the way. The likelihood kernel would need its
/// tables rebuilt for each simulated set, at many times the cost.
/// </summary>
/// <param name="world">The draw.</param>
/// <param name="draws">Simulates the data. Absent: the real data are used.</param>
internal sealed class Sample(World world, HostDraws? draws)
{
    private readonly SiteData data = world.Plan.Data;
    private readonly double concentration = Math.Clamp(world.Biology.Concentration, 1e-30, 1e70);
    private double logLikelihood;

    public List<SetCatch> Catches { get; } = [];

    /// <summary>By size class, over all occasions.</summary>
    public double[] Recaptures { get; } = new double[world.Plan.Classes];

    /// <summary>-2 times the log likelihood of the catches, recaptures and ages, without weights.</summary>
    public double Deviance => -2 * logLikelihood;

    /// <summary>Of all sets and size classes, the share with no catch.</summary>
    public double ZeroShare => 1 - (Catches.Count / ((double)data.Sets.Count * world.Plan.Classes));

    /// <summary>Returns the catch of one size class.</summary>
    public double Trap(Visit visit, int size, double animals)
    {
        double hazard = world.Hazard(visit.TrapDays, size);
        int first = Catches.Count, total = 0;
        if (draws is null)
        {
            Catches.AddRange(visit.Catches[size]);
        }
        else if ((int)draws.Take(animals, hazard) is > 0 and var caught)
        {
            Urn.Allocate(world, visit, size, caught, concentration, draws, Catches);
        }

        for (int i = first; i < Catches.Count; i++)
        {
            (TrapSet set, int count) = (data.Sets[Catches[i].Set], Catches[i].Count);
            double share = set.SoakDays * world.Biology.GearHazards[set.Gear][size] / hazard;
            logLikelihood += LogRising(concentration * share, count) - LogRising(1, count);
            total += count;
        }

        logLikelihood += LogBinomial(total, animals, hazard) + LogRising(1, total) - LogRising(concentration, total);
        return total;
    }

    public void TakeMarks()
    {
        double[] pool = new double[world.Plan.Classes];
        foreach (Step step in world.Plan.MarkSteps)
        {
            MarkOccasion occasion = data.Marks[step.Period];
            for (int size = 0; size < pool.Length; size++)
            {
                double hazard = world.Hazard(occasion.TrapDays, size);
                int recaptured = (int?)draws?.Take(pool[size], hazard) ?? occasion.Recaptured[size];
                logLikelihood += LogBinomial(recaptured, pool[size], hazard);
                Recaptures[size] += recaptured;
                pool[size] += occasion.Marked[size];
            }

            pool = world.Biology.Advance(pool, step, world.MortalityBase(data.Years));
        }
    }

    public void TakeAges()
    {
        int[] years = ParameterSet.AgeYears(data);
        foreach (AgedAnimal animal in data.Ages)
        {
            double effect = world.Values[world.Plan.Parameters.Positions.AgeYearEffects + years.IndexOf(animal.Year)];
            double z = draws?.FromWhole(Prior.Normal(0, 1))
                ?? (animal.Size - world.MeanSize(animal.Age) - effect) / world.AgeSizeSd;
            logLikelihood -= (((z * z) + Elementary.LogTwoPi) / 2) + Math.Log(world.AgeSizeSd);
        }
    }

    private static double LogRising(double from, int count) =>
        count == 0 ? 0 : GammaFunction.LogRising<ScalarDouble>(from, count, out _).Value;

    private static double LogBinomial(int caught, double animals, double hazard)
    {
        double missed = Fieldwork.Whole(animals) - caught;
        return missed < 0 ? double.NegativeInfinity
            : caught == 0 ? -missed * hazard
            : LogRising(missed + 1, caught) - LogRising(1, caught) - (missed * hazard)
                + (caught * Math.Log(-Elementary.ExpM1<ScalarDouble>(-hazard).Value));
    }
}
