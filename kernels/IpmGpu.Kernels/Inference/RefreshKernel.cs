using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Maths;
using IpmGpu.Kernels.Random;

namespace IpmGpu.Kernels.Inference;

/// <summary>Begins a move: draws each chain's momentum afresh.</summary>
internal readonly struct RefreshKernel(ChainLayout layout, MoveRandom random) : IKernel
{
    private readonly ChainLayout layout = layout;
    private readonly MoveRandom random = random;

    public void Run<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        RedrawScores<T, TWords>(work);
        T squares = 0;
        for (int i = 0; i < layout.Dimensions; i += 2)
        {
            Block<TWords> bits = random.Bits<T, TWords>(work.Item, MoveRandom.Momentum, i);
            T first = Variates<T, TWords>.NormalPair(bits, out T second);
            work.Write(layout.Momentum + i, first);
            squares = T.MulAdd(first, first, squares);
            if (i + 1 < layout.Dimensions)
            {
                work.Write(layout.Momentum + i + 1, second);
                squares = T.MulAdd(second, second, squares);
            }
        }

        work.Write(ChainLayout.StartingKinetic, 0.5 * squares);
    }

    /// <summary>
    /// A Gibbs step for chains on the target rung: each score is drawn afresh within its plateau. The guide does vary
    /// there, and a chain left where the guide is unusually low would refuse every proposal for a long time.
    /// </summary>
    [MethodImpl(Inline.Never)]
    private void RedrawScores<T, TWords>(in Work<T> work)
        where T : unmanaged, ILanes<T>
        where TWords : unmanaged, IWords<TWords, T>
    {
        T exact = work.Read(ChainLayout.Exact);
        T isCold = T.Equal(work.Read(ChainLayout.Beta), 1) & (exact > LogDensity.Impossible);
        if (!T.Any(isCold))
        {
            return;
        }

        for (int i = 0; i < layout.Scores; i++)
        {
            int row = layout.Report - layout.Scores + i;
            T from = work.Read(layout.Plateaus + (2 * i)), to = work.Read(layout.Plateaus + (2 * i) + 1);
            T level = T.MulAdd(random.Uniform<T, TWords>(work.Item, MoveRandom.Score, i), to - from, from);
            T old = work.Read(row), score = T.Select(isCold & (level > 0) & (level < 1), Normal.Quantile(level), old);
            exact += 0.5 * ((old * old) - (score * score));
            work.Write(row, score);
        }

        work.Write(ChainLayout.Exact, exact);
    }
}
