using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Removal.Likelihood;

/// <summary>
/// The gradient of a smooth forward pass, by retracing its steps in reverse. It adds to the parameters' slopes, and
/// leaves the slopes in the scores where the survivors were.
/// </summary>
internal static unsafe class Backward<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Inline.Never)]
    public static void Run(in Site<T> site, in Tally<T> tally)
    {
        int years = site.Layout.Years;
        site.MomentSlopes(0).Fill(0, site.Layout.Intervals * (site.Classes + 1));
        for (int track = site.Layout.Tracks - 1; track >= 0; track--)
        {
            if (track < years - 1)
            {
                WinterSlopes<T>.Reverse(site, track);
            }
            else
            {
                site.Animals.Fill(0, site.Classes);
            }

            RetraceTrack(site, track);
        }

        int abundanceAt = site.Layout.At.Shared + Shared.InitialAbundance;
        AddArrivalSlopes(site, abundanceAt, site.InitialShares, Shared.InitialSizeMeanlog);
        AddGrowthSlopes(site);
        Gears<T>.AddSlopes(site);
        Allocation<T>.AddSlopes(site, tally);
    }

    [MethodImpl(Inline.Never)]
    private static void RetraceTrack(in Site<T> site, int track)
    {
        double prepared = -1;
        T weight = site.Weight(track);
        for (int step = site.FirstStep(track + 1) - 1; step >= site.FirstStep(track); step--)
        {
            int* fields = site.Step(step);
            if (fields[StepField.Interval] >= 0)
            {
                prepared = Forward<T>.PrepareSurvival(site, track, step, prepared);
                RetraceAdvance(site, track, step, fields[StepField.Interval]);
            }

            if (fields[StepField.Observation] >= 0)
            {
                Slots<T> slopes = site.Animals, observed = site.StepHistory(step, StepRow.ObservationSlope);
                for (int k = site.Classes - 1; k >= 0; k--)
                {
                    slopes[k] = T.MulAdd(observed[k], weight, slopes[k]);
                }
            }

            if (fields[StepField.AddsRecruits] != 0)
            {
                AddArrivalSlopes(site, site.Layout.At.Recruits + track, site.RecruitShares, Shared.RecruitSizeMean);
            }
        }
    }

    [MethodImpl(Inline.Never)]
    private static void RetraceAdvance(in Site<T> site, int track, int step, int interval)
    {
        Slots<T> before = site.StepHistory(step, StepRow.BeforeGrowth), slopes = site.Animals, spare = site.Spare;
        if (site.Layout.SurvivalFollowsGrowth == 0)
        {
            site.Growth(interval).Reverse(before, slopes, spare, site.MomentSlopes(interval));
            RetraceSurvival(site, track, step, before, spare, slopes);
        }
        else
        {
            RetraceSurvival(site, track, step, site.StepHistory(step, StepRow.AfterSurvival), slopes, spare);
            site.Growth(interval).Reverse(before, spare, slopes, site.MomentSlopes(interval));
        }
    }

    [MethodImpl(Inline.Never)]
    private static void RetraceSurvival(
        in Site<T> site, int track, int step, Slots<T> survived, Slots<T> slopesAfter, Slots<T> slopesBefore)
    {
        Slots<T> survival = site.Survival, frailty = site.Frailty, slopes = site.Slopes;
        T byBase = 0, bySize = 0, elapsed = site.Elapsed(step);
        for (int k = site.Classes - 1; k >= 0; k--)
        {
            T byLogSurvival = slopesAfter[k] * survived[k];
            byBase += byLogSurvival;
            bySize = T.MulAdd(byLogSurvival, frailty[k], bySize);
            slopesBefore[k] = slopesAfter[k] * survival[k];
        }

        slopes[site.MortalityAt(track)] -= elapsed * byBase;
        slopes[site.Layout.At.Shared + Shared.MortalitySize] -= elapsed * bySize;
    }

    /// <summary>For animals that arrive as a number times the shares of a distribution with two parameters.</summary>
    [MethodImpl(Inline.Never)]
    private static void AddArrivalSlopes(in Site<T> site, int numberAt, Slots<T> shares, int firstShared)
    {
        int classes = site.Classes;
        Slots<T> animalSlopes = site.Animals, slopes = site.Slopes, sharedSlopes = site.SharedSlopes;
        T byNumber = 0, byFirst = 0, bySecond = 0, number = site.Values[numberAt];
        for (int k = 0; k < classes; k++)
        {
            byNumber = T.MulAdd(animalSlopes[k], shares[k], byNumber);
            byFirst = T.MulAdd(animalSlopes[k], shares[classes + k], byFirst);
            bySecond = T.MulAdd(animalSlopes[k], shares[classes + classes + k], bySecond);
        }

        slopes[numberAt] += byNumber;
        sharedSlopes[firstShared] += number * byFirst;
        sharedSlopes[firstShared + 1] += number * bySecond;
    }

    [MethodImpl(Inline.Never)]
    private static void AddGrowthSlopes(in Site<T> site)
    {
        Grid grid = site.Layout.Grid;
        Slots<T> shared = site.Shared, slopes = site.SharedSlopes;
        T asymptote = shared[Shared.GrowthAsymptote], perSize = 1 / grid.Width;
        for (int interval = 0; interval < site.Layout.Intervals; interval++)
        {
            Slots<T> moments = site.MomentSlopes(interval);
            double* times = site.Interval(interval);
            T byShare = 0;
            for (int k = 0; k < grid.Classes; k++)
            {
                byShare = T.MulAdd(moments[k], asymptote - grid.Midpoint(k), byShare);
            }

            T share = SeasonalGrowth.Share(shared, times[0], times[1]);
            slopes[Shared.GrowthAsymptote] += moments.Sum(grid.Classes) * share * perSize;
            slopes[Shared.GrowthSd] += moments[grid.Classes] * perSize;
            T middle = (times[0] + times[1]) / 2, span = times[1] - times[0];
            SeasonalGrowth.AddSlopes(shared, middle, span, byShare * perSize, slopes);
        }
    }
}
