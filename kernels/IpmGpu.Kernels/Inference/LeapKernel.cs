using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;

namespace IpmGpu.Kernels.Inference;

/// <summary>
/// Leapfrog steps along the guide's gradient. Any force that depends on position alone gives a reversible map that
/// keeps volume, so this kernel may run in single precision without changing what is sampled.
/// </summary>
/// <param name="stepsDone">Steps of this trajectory that earlier launches took.</param>
/// <param name="steps">The most steps to take now. With none, it only evaluates the guide.</param>
internal readonly struct LeapKernel<TTarget>(
    TTarget target, ChainLayout layout, Whitening whitening, double softness, int stepsDone, int steps) : IKernel
    where TTarget : unmanaged, ITarget
{
    private readonly TTarget target = target;
    private readonly ChainLayout layout = layout;
    private readonly Whitening whitening = whitening;
    private readonly double softness = softness;
    private readonly int stepsDone = stepsDone;
    private readonly int steps = steps;

    public void Run<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        int count = layout.Dimensions;
        Slots<T> position = work.Scratch + layout.TargetSlots, momentum = position + count;
        Slots<T> gradient = momentum + count, force = gradient + count;
        Rows.Read(work, layout.Momentum, count, momentum);
        Rows.Read(work, stepsDone == 0 ? ChainLayout.Position : layout.Proposal, count, position);
        if (stepsDone == 0)
        {
            Evaluate(work, position, gradient, force, GuideNeed.ValueAndGradient);
            work.Write(ChainLayout.GuidePrior, work.Read(ChainLayout.ProposedPrior));
            work.Write(ChainLayout.GuideLikelihood, work.Read(ChainLayout.ProposedLikelihood));
            Rows.Write(work, layout.Gradient, count, gradient);
        }
        else
        {
            Rows.Read(work, layout.Force, count, force);
        }

        T wanted = work.Read(ChainLayout.Steps), fullSize = work.Read(ChainLayout.StepSize);
        int end = T.Highest(T.Min(wanted, stepsDone + steps));
        for (int step = stepsDone; step < end; step++)
        {
            // A lane that has taken all its steps stands still.
            T size = T.Select(wanted > step, fullSize, 0);
            Kick(momentum, force, 0.5 * size, count);
            whitening.Drift(work, momentum, size, position);
            GuideNeed need = step == end - 1 ? GuideNeed.ValueAndGradient : GuideNeed.Gradient;
            Evaluate(work, position, gradient, force, need);
            Kick(momentum, force, 0.5 * size, count);
        }

        Rows.Write(work, layout.Proposal, count, position);
        Rows.Write(work, layout.Momentum, count, momentum);
        Rows.Write(work, layout.Force, count, force);
    }

    [MethodImpl(Inline.Always)]
    private static void Kick<T>(Slots<T> momentum, Slots<T> force, T time, int count)
        where T : unmanaged, ILanes<T>
    {
        for (int i = 0; i < count; i++)
        {
            momentum[i] = T.MulAdd(force[i], time, momentum[i]);
        }
    }

    [MethodImpl(Inline.Never)]
    private void Evaluate<T>(in Work<T> work, Slots<T> position, Slots<T> gradient, Slots<T> force, GuideNeed need)
        where T : unmanaged, ILanes<T>
    {
        GuideRequest<T> request = new(work.Read(ChainLayout.Power), work.Read(ChainLayout.WallForce), softness, need);
        GuideValue<T> value = target.Guide(work, position, request, gradient);
        work.Write(ChainLayout.ProposedPrior, value.Prior);
        work.Write(ChainLayout.ProposedLikelihood, value.Likelihood);
        whitening.Force(work, gradient, force);
    }
}
