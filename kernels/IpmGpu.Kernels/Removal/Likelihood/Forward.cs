using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>Runs the marked pool and the population through their steps, and sums the log likelihood.</summary>
internal static unsafe class Forward<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Needs the parameters' values and the survivors. Leaves the last year's animals in place.</summary>
    [MethodImpl(Inline.Never)]
    public static void Run(in Site<T> site, ref Tally<T> tally)
    {
        tally.WallWidth = Smoothing.SharpWall;
        PrepareSizes(site);
        Gears<T>.Prepare(site, ref tally);
        Allocation<T>.Begin(site, ref tally);
        double* constants = site.Work.Constants + site.Layout.Constants.TermConstants;
        int years = site.Layout.Years;
        Slots<T> animals = site.Animals, shares = site.InitialShares;
        if (site.Layout.Tracks > years)
        {
            animals.Fill(0, site.Classes);
            RunTrack(site, years, ref tally);
            tally.Marks = TakeCatches(ref tally, constants[2], site.Layout.Weights.Marks);
        }

        T abundance = site.Shared[Shared.InitialAbundance];
        for (int k = 0; k < site.Classes; k++)
        {
            animals[k] = abundance * shares[k];
        }

        for (int year = 0; year < years; year++)
        {
            RunTrack(site, year, ref tally);
            if (year < years - 1)
            {
                tally.Winter += Winter<T>.Run(site, year);
                tally.WallWidth = Smoothing.BlurredWall;
            }
        }

        tally.Removal = TakeCatches(ref tally, constants[0], site.Layout.Weights.Catch);
        tally.Allocation = (tally.Allocation + constants[1]) * site.Layout.Weights.Catch;
        if (site.Layout.DistinctAges > 0)
        {
            tally.Ages = Ages<T>.Run(site);
        }
    }

    /// <summary>Fills the site's survival for a step, unless it already holds that of so long a step.</summary>
    [MethodImpl(Inline.Never)]
    public static double PrepareSurvival(in Site<T> site, int track, int step, double prepared)
    {
        double elapsed = site.Elapsed(step);
        if (elapsed != prepared)
        {
            Slots<T> survival = site.Survival, frailty = site.Frailty;
            T mortalityBase = site.Values[site.MortalityAt(track)], bySize = site.Shared[Shared.MortalitySize];
            for (int k = 0; k < site.Classes; k++)
            {
                survival[k] = Elementary.Exp(-elapsed * Hazards.Natural(mortalityBase, bySize, frailty[k]));
            }
        }

        return elapsed;
    }

    [MethodImpl(Inline.Never)]
    private static void PrepareSizes(in Site<T> site)
    {
        Grid grid = site.Layout.Grid;
        Slots<T> shared = site.Shared, frailty = site.Frailty;
        for (int k = 0; k < grid.Classes; k++)
        {
            frailty[k] = Hazards.Frailty<T>(grid.Midpoint(k));
        }

        SizeShares.Initial(grid, shared, site.InitialShares);
        SizeShares.Recruits(grid, shared, site.RecruitShares);
        Slopes slopes = site.Pass == Pass.Smooth ? Slopes.Keep : Slopes.Skip;
        for (int interval = 0; interval < site.Layout.Intervals; interval++)
        {
            double* times = site.Interval(interval);
            site.Growth(interval).Build(grid, shared, SeasonalGrowth.Share(shared, times[0], times[1]), slopes);
        }
    }

    [MethodImpl(Inline.Never)]
    private static void RunTrack(in Site<T> site, int track, ref Tally<T> tally)
    {
        double prepared = -1;
        for (int step = site.FirstStep(track); step < site.FirstStep(track + 1); step++)
        {
            int* fields = site.Step(step);
            if (fields[StepField.AddsRecruits] != 0)
            {
                Slots<T> animals = site.Animals, shares = site.RecruitShares;
                T recruits = site.Values[site.Layout.At.Recruits + track];
                for (int k = 0; k < site.Classes; k++)
                {
                    animals[k] = T.MulAdd(recruits, shares[k], animals[k]);
                }
            }

            if (fields[StepField.Observation] >= 0)
            {
                Observation<T>.Run(site, step, fields[StepField.Observation], site.Weight(track), ref tally);
            }

            if (fields[StepField.Interval] >= 0)
            {
                prepared = PrepareSurvival(site, track, step, prepared);
                Advance(site, step, fields[StepField.Interval]);
            }
        }
    }

    [MethodImpl(Inline.Never)]
    private static void Advance(in Site<T> site, int step, int interval)
    {
        int classes = site.Classes;
        Slots<T> animals = site.Animals, survival = site.Survival;
        Slots<T> before = site.StepHistory(step, StepRow.BeforeGrowth);
        if (site.Layout.SurvivalFollowsGrowth == 0)
        {
            for (int k = 0; k < classes; k++)
            {
                before[k] = animals[k] * survival[k];
            }

            site.Growth(interval).Apply(before, animals);
            return;
        }

        Slots<T> after = site.StepHistory(step, StepRow.AfterSurvival);
        before.CopyFrom(animals, classes);
        site.Growth(interval).Apply(before, animals);
        for (int k = 0; k < classes; k++)
        {
            animals[k] *= survival[k];
            after[k] = animals[k];
        }
    }

    [MethodImpl(Inline.Never)]
    private static T TakeCatches(ref Tally<T> tally, double constant, double weight)
    {
        T catches = T.Select(tally.LeastSurplus < 0, LogDensity.Impossible, (tally.Catches + constant) * weight);
        tally.Catches = 0;
        tally.LeastSurplus = 0;
        return catches;
    }
}
