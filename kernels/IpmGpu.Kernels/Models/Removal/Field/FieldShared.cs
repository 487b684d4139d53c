using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.SizeStructure;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Models.Removal.Field;

/// <summary>
/// All that follows from the shared parameters alone and serves every site of a part: size distributions, the gears'
/// hazards, activity, survival, growth and the sets' efforts. The sites add up their derivatives in these, and
/// <see cref="AddGradients"/> carries the sums back to the parameters once.
/// </summary>
internal static unsafe class FieldShared<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Keeps single precision clear of subnormal numbers, which are slow, and of dividing by zero.</summary>
    public static T Least
    {
        [MethodImpl(Inline.Always)]
        get => T.IsSingle ? 1e-15 : 1e-150;
    }

    /// <summary>Needs the parameter table's values.</summary>
    [MethodImpl(Inline.Never)]
    public static void Prepare(in FieldState<T> state, int part, Gradients gradients)
    {
        Grid grid = state.Layout.Grid;
        ScratchSpan<T> shared = state.Values, frailties = state.Frailties;
        shared.CopyFrom(state.Layout.Parameters.Values(state.Work), state.Layout.Parameters.Count);
        state.Gradients.Fill(0, state.Area);
        for (int k = Group<T>.Rank; k < grid.Classes; k += Group<T>.Size)
        {
            frailties[k] = Hazards.Frailty(grid.Midpoint<T>(k));
        }

        Group<T>.Barrier();
        FieldRates.InitialSizes(grid, shared, state.InitialSizes);
        FieldRates.RecruitSizes(grid, shared, state.RecruitSizes);
        for (int time = Group<T>.Rank; time < state.Layout.Times; time += Group<T>.Size)
        {
            ScratchSpan<T> activity = state.Activity(time);
            activity[0] = FieldRates.LogActivity(
                shared, state.Work.Constants[state.Layout.TimesAt + time], out T cosine, out T sine);
            activity[1] = cosine;
            activity[2] = sine;
        }

        PrepareGears(state);
        PrepareIntervals(state, gradients);
        PrepareGroups(state, state.Part(part));
        Group<T>.Barrier();
    }

    [MethodImpl(Inline.Never)]
    public static void AddGradients(in FieldState<T> state, int part)
    {
        GrowthGradients<T> growth = default;
        for (int interval = Group<T>.Rank; interval < state.Layout.Intervals; interval += Group<T>.Size)
        {
            double* times = state.Interval(interval);
            growth.AddInterval(state.Layout.Grid, state.Values, times[0], times[1], state.MomentGradients(interval));
        }

        growth.AddTo(state.Work, state.Gradients);
        AddGearGradients(state);
        int* fields = state.Part(part);
        for (int c = 0; c < state.Layout.Effects; c++)
        {
            T byEffect = 0;
            for (int group = Group<T>.Rank; group < fields[PartField.Groups]; group += Group<T>.Size)
            {
                T byLog = state.GroupWeight(group)[0] * state.GroupWeight(group)[1];
                byEffect = T.MulAdd(byLog, T.Broadcast(GroupOf(state, fields, group) + 1 + c), byEffect);
            }

            Group<T>.AddSum(state.Work, state.Gradients + (FirstEffect(state) + c), byEffect);
        }
    }

    [MethodImpl(Inline.Never)]
    private static void PrepareGears(in FieldState<T> state)
    {
        int classes = state.Classes;
        for (int gear = Group<T>.Warp; gear < state.Layout.Gears; gear += Group<T>.Warps)
        {
            var shape = (GearShape)state.Work.Integers[state.Layout.GearShapesAt + gear];
            ScratchSpan<T> rows = state.Gear(gear);
            ScratchSpan<T> parameters = state.Values + (FieldIndex.Gears + (gear * Hazards.GearParameters));
            for (int k = Group<T>.Lane; k < classes; k += Group<T>.Lanes)
            {
                T logShare = 0, byFirst = 0, bySecond = 0;
                if (shape != GearShape.Flat)
                {
                    T size = state.Layout.Grid.Midpoint<T>(k);
                    logShare = Hazards.LogSelectivity(
                        shape == GearShape.Bell, parameters, size, out byFirst, out bySecond);
                }

                rows[k] = T.Max(parameters[0] * Exp(logShare), Least);
                rows[classes + k] = 0;
                rows[(2 * classes) + k] = byFirst;
                rows[(3 * classes) + k] = bySecond;
            }
        }
    }

    [MethodImpl(Inline.Never)]
    private static void AddGearGradients(in FieldState<T> state)
    {
        int classes = state.Classes;
        for (int gear = 0; gear < state.Layout.Gears; gear++)
        {
            int first = FieldIndex.Gears + (gear * Hazards.GearParameters);
            ScratchSpan<T> rows = state.Gear(gear), byLog = rows + classes, gradients = state.Gradients + first;
            T byLogEfficiency = 0;
            for (int k = Group<T>.Rank; k < classes; k += Group<T>.Size)
            {
                byLog[k] *= rows[k];
                byLogEfficiency += byLog[k];
            }

            Group<T>.AddSum(state.Work, gradients, byLogEfficiency / state.Values[first]);
            Group<T>.AddSum(state.Work, gradients + 1, state.PartOfDot(byLog, rows + (2 * classes)));
            Group<T>.AddSum(state.Work, gradients + 2, state.PartOfDot(byLog, rows + (3 * classes)));
        }
    }

    [MethodImpl(Inline.Never)]
    private static void PrepareIntervals(in FieldState<T> state, Gradients gradients)
    {
        ScratchSpan<T> shared = state.Values;
        T level = shared[FieldIndex.MortalityBase], bySize = shared[ParameterIndex.MortalitySize];
        for (int interval = Group<T>.Warp; interval < state.Layout.Intervals; interval += Group<T>.Warps)
        {
            double* times = state.Interval(interval);
            ScratchSpan<T> survival = state.Survival(interval);
            for (int k = Group<T>.Lane; k < state.Classes; k += Group<T>.Lanes)
            {
                survival[k] = Exp(Hazards.Natural(level, bySize, state.Frailties[k]) * -(T)times[2]);
            }

            ScratchSpan<T> moments = state.MomentGradients(interval);
            for (int i = Group<T>.Lane; i < GrowthMatrix.MomentSlots(state.Classes); i += Group<T>.Lanes)
            {
                moments[i] = 0;
            }

            state.Growth(interval).Build(
                state.Layout.Grid, shared, SeasonalGrowth.Share(shared, times[0], times[1]), gradients);
        }
    }

    [MethodImpl(Inline.Never)]
    private static void PrepareGroups(in FieldState<T> state, int* part)
    {
        ScratchSpan<T> effects = state.Values + FirstEffect(state);
        for (int group = Group<T>.Rank; group < part[PartField.Groups]; group += Group<T>.Size)
        {
            double* constants = GroupOf(state, part, group);
            T logFactor = 0;
            for (int c = 0; c < state.Layout.Effects; c++)
            {
                logFactor = T.MulAdd(effects[c], constants[1 + c], logFactor);
            }

            ScratchSpan<T> weight = state.GroupWeight(group);
            weight[0] = state.Layout.Effects > 0 ? Exp(logFactor) * constants[0] : constants[0];
            weight[1] = 0;
        }
    }

    [MethodImpl(Inline.Always)]
    private static int FirstEffect(in FieldState<T> state) =>
        FieldIndex.Gears + (state.Layout.Gears * Hazards.GearParameters);

    [MethodImpl(Inline.Always)]
    private static double* GroupOf(in FieldState<T> state, int* part, int group) => state.Work.Constants
        + state.Layout.GroupsAt + ((part[PartField.FirstGroup] + group) * (1 + state.Layout.Effects));
}

/// <summary>
/// The members of the hierarchies: values, or logs of values, that are normal about their parents. The sampler holds
/// each partly centred, as Gorinova, Moore and Hoffman (2020) define it: x = μ + σ^(1 - c) (u - c μ). A centring c of
/// 1 suits a member that its data pin down, and 0 one that follows its parents. Every c gives the same posterior.
/// A member may be another's mean, so one thread of a group takes them all in order.
/// </summary>
internal static unsafe class Members<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>Sets members from the sampler's coordinates, and returns the log prior of those.</summary>
    [MethodImpl(Inline.Never)]
    public static T FromCoordinates(in FieldState<T> state, int first, int count)
    {
        T prior = 0;
        for (int i = first; Group<T>.IsFirst && i < first + count; i++)
        {
            int* member = state.Member(i);
            ScratchSpan<T> own = state.Values + member[MemberField.Value];
            int rows = state.Layout.Values;
            T mean = Mean(state, member, out T sd);
            own[0] = mean;
            own[rows] = 0;
            if (member[MemberField.Coordinate] >= 0)
            {
                T centring = Centring(state, member), logScale = 0, scale = 1;
                if (T.Any(centring > 0))
                {
                    logScale = -centring * Log(sd);
                    scale = Exp(logScale);
                }

                T score = (state.Position[member[MemberField.Coordinate]] - (centring * mean)) * scale;
                own[0] = T.MulAdd(sd, score, mean);
                own[2 * rows] = score;
                own[3 * rows] = scale;
                own[4 * rows] = sd;
                prior += logScale - (0.5 * score * score);
            }
        }

        return Group<T>.Sum(state.Work, prior);
    }

    /// <summary>Takes members as the position gives them, and returns the log prior of their natural values.</summary>
    [MethodImpl(Inline.Never)]
    public static T FromValues(in FieldState<T> state, int first, int count)
    {
        T prior = 0;
        for (int i = first; i < first + count; i++)
        {
            int* member = state.Member(i);
            ScratchSpan<T> own = state.Values + member[MemberField.Value];
            T mean = Mean(state, member, out T sd);
            own[0] = mean;
            if (member[MemberField.Coordinate] >= 0)
            {
                own[0] = state.Position[member[MemberField.Coordinate]];
                T score = (own[0] - mean) / sd;
                prior -= (0.5 * T.MulAdd(score, score, LogTwoPi)) + Log(sd) + (own[0] * member[MemberField.IsLog]);
            }
        }

        return prior;
    }

    /// <summary>Carries members' derivatives, and their prior's times a weight, to coordinates and parents.</summary>
    [MethodImpl(Inline.Never)]
    public static void Reverse(in FieldState<T> state, int first, int count, T priorWeight, ScratchSpan<T> gradient)
    {
        ScratchSpan<T> gradients = state.Gradients;
        for (int i = first + count - 1; Group<T>.IsFirst && i >= first; i--)
        {
            int* member = state.Member(i);
            ScratchSpan<T> own = state.Values + member[MemberField.Value];
            int rows = state.Layout.Values;
            T byMean = own[rows];
            if (member[MemberField.Coordinate] >= 0)
            {
                T centring = Centring(state, member), score = own[2 * rows], sd = own[4 * rows];
                T byScore = (own[rows] * sd) - (priorWeight * score), byCoordinate = byScore * own[3 * rows];
                gradient[member[MemberField.Coordinate]] = byCoordinate;
                byMean -= centring * byCoordinate;
                if (member[MemberField.Sd] >= 0)
                {
                    gradients[member[MemberField.Sd]] +=
                        (own[rows] * score) - (centring * T.MulAdd(score, byScore, priorWeight) / sd);
                }
            }

            for (int m = 0; m < MemberField.MostMeans && member[MemberField.FirstMean + m] >= 0; m++)
            {
                gradients[member[MemberField.FirstMean + m]] += byMean;
            }
        }
    }

    /// <summary>Writes the members' natural values to rows of the state.</summary>
    [MethodImpl(Inline.Never)]
    public static void Report(in FieldState<T> state, int first, int count, int firstRow)
    {
        for (int i = first + Group<T>.Rank; i < first + count; i += Group<T>.Size)
        {
            int* member = state.Member(i);
            T value = state.Values[member[MemberField.Value]];
            state.Work.Write(
                firstRow + member[MemberField.Report], member[MemberField.IsLog] != 0 ? Exp(value) : value);
        }
    }

    [MethodImpl(Inline.Always)]
    private static T Centring(in FieldState<T> state, int* member) =>
        state.Work.Constants[member[MemberField.ConstantsAt] + 2];

    [MethodImpl(Inline.Never)]
    private static T Mean(in FieldState<T> state, int* member, out T sd)
    {
        double* constants = state.Work.Constants + member[MemberField.ConstantsAt];
        T mean = constants[0];
        for (int m = 0; m < MemberField.MostMeans && member[MemberField.FirstMean + m] >= 0; m++)
        {
            mean += state.Values[member[MemberField.FirstMean + m]];
        }

        sd = member[MemberField.Sd] >= 0 ? state.Values[member[MemberField.Sd]] : constants[1];
        return mean;
    }
}
