using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Inference;

/// <summary>
/// The curved part of the map from the sampler's coordinates to a target's. A shear adds to a run of coordinates, its
/// followers, multiples of a function of one other, its predictor. No shear moves a predictor, so they may be applied
/// in any order, and they keep volume.
/// </summary>
internal static unsafe class Shears<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>The predictor's curve, less a straight line that the metric's regressions account for.</summary>
    [MethodImpl(Inline.Never)]
    public static T Curve(double* constants, T predictor) =>
        Softplus(Argument(constants, predictor))
        - T.MulAdd(predictor, constants[ShearField.LineSlope], constants[ShearField.LineIntercept]);

    [MethodImpl(Inline.Never)]
    public static T Slope(double* constants, T predictor) =>
        (Logistic(Argument(constants, predictor)) * constants[ShearField.Direction]) - constants[ShearField.LineSlope];

    /// <summary>Turns a part's position into the target's coordinates. It begins and ends with a barrier.</summary>
    [MethodImpl(Inline.Never)]
    public static void Apply(in KernelContext<T> work, int* part, ScratchSpan<T> position)
    {
        int* shear = work.Integers + part[PartLayout.ShearsAt];
        for (int left = part[PartLayout.Shears]; left > 0; left--, shear += ShearField.Integers)
        {
            double* constants = work.Constants + shear[ShearField.ConstantsAt];
            ScratchSpan<T> followers = position + shear[ShearField.FirstFollower];
            Group<T>.Barrier();
            T curve = Curve(constants, position[shear[ShearField.Predictor]]);
            Group<T>.Barrier();
            for (int i = Group<T>.Rank; i < shear[ShearField.Followers]; i += Group<T>.Size)
            {
                followers[i] = T.MulAdd(T.Broadcast(constants + ShearField.Multiples + i), curve, followers[i]);
            }
        }

        Group<T>.Barrier();
    }

    /// <summary>Turns the target's gradient into the sampler's. It begins and ends with a barrier.</summary>
    [MethodImpl(Inline.Never)]
    public static void Reverse(in KernelContext<T> work, int* part, ScratchSpan<T> position, ScratchSpan<T> gradient)
    {
        int* shear = work.Integers + part[PartLayout.ShearsAt];
        for (int left = part[PartLayout.Shears]; left > 0; left--, shear += ShearField.Integers)
        {
            double* constants = work.Constants + shear[ShearField.ConstantsAt];
            ScratchSpan<T> followers = gradient + shear[ShearField.FirstFollower];
            Group<T>.Barrier();
            T byCurve = 0;
            for (int i = Group<T>.Rank; i < shear[ShearField.Followers]; i += Group<T>.Size)
            {
                byCurve = T.MulAdd(T.Broadcast(constants + ShearField.Multiples + i), followers[i], byCurve);
            }

            int predictor = shear[ShearField.Predictor];
            Group<T>.AddSum(work, gradient + predictor, byCurve * Slope(constants, position[predictor]));
        }

        Group<T>.Barrier();
    }

    [MethodImpl(Inline.Always)]
    private static T Argument(double* constants, T predictor) =>
        (predictor - constants[ShearField.Knee]) * constants[ShearField.Direction];
}

/// <summary>Where a shear's numbers lie.</summary>
internal static class ShearField
{
    // Its integers. Coordinates are numbered within the part.
    public const int Predictor = 0;
    public const int FirstFollower = 1;
    public const int Followers = 2;
    public const int ConstantsAt = 3;
    public const int Integers = 4;

    // Its constants, which end with a multiple for each follower.
    public const int Direction = 0;
    public const int Knee = 1;
    public const int LineIntercept = 2;
    public const int LineSlope = 3;
    public const int Multiples = 4;
}
