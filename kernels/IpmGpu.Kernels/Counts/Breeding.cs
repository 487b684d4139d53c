using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;
using static IpmGpu.Kernels.Counts.CountLayout;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Counts;

/// <summary>The broods: whether each fledged any young, and how many the successful ones fledged.</summary>
internal static unsafe class Breeding<T>
    where T : unmanaged, ILanes<T>
{
    [MethodImpl(Inline.Always)]
    public static T RecruitsEach(T nestSuccess, T broodSize, T femaleShare, T juvenileSurvival) =>
        nestSuccess * broodSize * femaleShare * juvenileSurvival;

    [MethodImpl(Inline.Always)]
    public static T Logit(T chance) => Log(chance) - Log(1 - chance);

    /// <summary>A year's nest success, from the mean and spread of the logits and the year's normal score.</summary>
    [MethodImpl(Inline.Always)]
    public static T Success(T centre, T spread, T score) => Logistic(T.MulAdd(spread, score, centre));

    /// <summary>Sets each year's nest success from its normal score.</summary>
    [MethodImpl(Inline.Never)]
    public static void SetSuccess(in Study<T> study, Slots<T> scores)
    {
        Slots<T> success = study.Yearly(NestSuccess);
        T centre = Logit(study.Values[MeanNestSuccess]), spread = study.Values[NestSuccessSd];
        for (int year = 0; year < study.Years; year++)
        {
            success[year] = Success(centre, spread, scores[year]);
        }
    }

    /// <summary>The Bernoulli log likelihood of the broods' fates.</summary>
    [MethodImpl(Inline.Never)]
    public static T Fates(in Study<T> study)
    {
        Slots<T> success = study.Yearly(NestSuccess);
        T sum = 0;
        for (int year = 0; year < study.Years; year++)
        {
            double* data = study.Year(year);
            sum += (data[Successes] * Log(success[year])) + ((data[Broods] - data[Successes]) * Log(1 - success[year]));
        }

        return sum;
    }

    /// <summary>Adds the fates' slopes to the logits', and passes all on to the parameters and the scores.</summary>
    [MethodImpl(Inline.Never)]
    public static void PassSlopes(in Study<T> study, Slots<T> scores, Slots<T> scoreSlopes)
    {
        Slots<T> success = study.Yearly(NestSuccess), logitSlopes = study.LogitSlopes;
        T mean = study.Values[MeanNestSuccess], spread = study.Values[NestSuccessSd], centreSlope = 0, spreadSlope = 0;
        for (int year = 0; year < study.Years; year++)
        {
            double* data = study.Year(year);
            T slope = logitSlopes[year] + data[Successes] - (data[Broods] * success[year]);
            centreSlope += slope;
            spreadSlope = T.MulAdd(slope, scores[year], spreadSlope);
            scoreSlopes[year] = slope * spread;
        }

        study.AddSlope(MeanNestSuccess, centreSlope / T.Max(mean * (1 - mean), Tiny<T>()));
        study.AddSlope(NestSuccessSd, spreadSlope);
    }

    /// <summary>
    /// The log likelihood of the successful broods' sizes, normal truncated below at 1. Adds its slopes.
    /// </summary>
    [MethodImpl(Inline.Never)]
    public static T Sizes(in Study<T> study)
    {
        double* data = study.Constants;
        double broods = data[SuccessfulBroods];
        T centre = study.Values[BroodSize], sd = study.Values[BroodSizeSd];
        T miss = (data[MeanFledglings] - centre) / sd, room = (centre - 1) / sd;
        T squares = (data[FledglingSquares] / (sd * sd)) + (broods * miss * miss);
        T mass = T.Max(Normal.Cdf(room, out T height), Tiny<T>()), hazard = height / mass;
        study.AddSlope(BroodSize, broods * (miss - hazard) / sd);
        study.AddSlope(BroodSizeSd, (squares + (broods * ((hazard * room) - 1))) / sd);
        return (-0.5 * squares) - (broods * (Log(sd * mass) + (LogTwoPi / 2)));
    }
}
