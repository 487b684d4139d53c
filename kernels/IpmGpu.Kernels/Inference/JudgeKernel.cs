using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;

namespace IpmGpu.Kernels.Inference;

/// <summary>
/// Ends a move, in double precision: accepts the proposal or not, by Metropolis' rule on the chain's own rung. A rung's
/// log density is beta * exact + (1 - beta) * reference, where the reference is the guide with its likelihood heated.
/// </summary>
internal readonly struct JudgeKernel<TTarget>(
    TTarget target, ChainLayout layout, double hottestPower, MoveRandom random)
    : IKernel
    where TTarget : unmanaged, ITarget
{
    // A trajectory that misses the guide's energy by this much has diverged. The test is the same in both directions.
    private const double Divergence = 1000;

    private readonly TTarget target = target;
    private readonly ChainLayout layout = layout;
    private readonly double hottestPower = hottestPower;
    private readonly MoveRandom random = random;

    public void Run<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        int count = layout.Dimensions;
        Slots<T> position = work.Scratch + layout.TargetSlots, report = position + count;
        T kineticGain = Kinetic(work) - work.Read(ChainLayout.StartingKinetic);
        T guideRatio = GuideGain(work, work.Read(ChainLayout.Power)) - kineticGain;
        T isSound = T.Abs(guideRatio) < Divergence;
        for (int i = 0; i < count; i++)
        {
            position[i] = T.Select(isSound, work.Read(layout.Proposal + i), work.Read(ChainLayout.Position + i));
        }

        T exact = T.Max(target.Exact(work, position, report, report + layout.Reported), LogDensity.Impossible);
        T beta = work.Read(ChainLayout.Beta);
        T ratio = (beta * (exact - work.Read(ChainLayout.Exact))) + ((1 - beta) * GuideGain(work, hottestPower));
        T acceptance = Probability(ratio - kineticGain, isSound);
        work.Write(ChainLayout.Acceptance, acceptance);
        work.Write(ChainLayout.GuideAcceptance, Probability(guideRatio, isSound));
        Keep(work, random.Uniform<T, TWords>(work.Item, MoveRandom.Accept, 0) < acceptance, exact, position, report);
    }

    [MethodImpl(Inline.Never)]
    private static T GuideGain<T>(in Work<T> work, T power)
        where T : unmanaged, ILanes<T> =>
        work.Read(ChainLayout.ProposedPrior) - work.Read(ChainLayout.GuidePrior)
        + (power * (work.Read(ChainLayout.ProposedLikelihood) - work.Read(ChainLayout.GuideLikelihood)));

    [MethodImpl(Inline.Never)]
    private static T Probability<T>(T logRatio, T isSound)
        where T : unmanaged, ILanes<T> => T.Select(isSound, Elementary.Exp(T.Min(logRatio, 0)), 0);

    [MethodImpl(Inline.Always)]
    private static void Replace<T>(in Work<T> work, T mask, int row, T value)
        where T : unmanaged, ILanes<T> => work.Write(row, T.Select(mask, value, work.Read(row)));

    [MethodImpl(Inline.Never)]
    private T Kinetic<T>(in Work<T> work)
        where T : unmanaged, ILanes<T>
    {
        T squares = 0;
        for (int i = 0; i < layout.Dimensions; i++)
        {
            T momentum = work.Read(layout.Momentum + i);
            squares = T.MulAdd(momentum, momentum, squares);
        }

        return 0.5 * squares;
    }

    [MethodImpl(Inline.Never)]
    private void Keep<T>(in Work<T> work, T isAccepted, T exact, Slots<T> position, Slots<T> report)
        where T : unmanaged, ILanes<T>
    {
        Replace(work, isAccepted, ChainLayout.Exact, exact);
        Replace(work, isAccepted, ChainLayout.GuidePrior, work.Read(ChainLayout.ProposedPrior));
        Replace(work, isAccepted, ChainLayout.GuideLikelihood, work.Read(ChainLayout.ProposedLikelihood));
        Rows.Write(work, ChainLayout.Position, layout.Dimensions, position, isAccepted);
        Rows.Write(work, layout.Report, layout.Reported + (2 * layout.Scores), report, isAccepted);
    }
}
