namespace IpmGpu.Inference.Diagnostics;

/// <summary>Each chain as two halves, which shows up a drift. An odd chain loses its middle draw.</summary>
internal readonly struct SplitChains(int chains, int iterations)
{
    public int Count => 2 * chains;

    /// <summary>The draws that remain, with their positions among the halves.</summary>
    public SortedDraws Keep(SortedDraws draws)
    {
        if (iterations % 2 == 0)
        {
            return draws;
        }

        int kept = 0, middle = iterations / 2;
        var result = SortedDraws.Allocate(draws.Values.Length - chains);
        for (int i = 0; i < draws.Values.Length; i++)
        {
            var (chain, iteration) = Math.DivRem(draws.Positions[i], iterations);
            if (iteration != middle)
            {
                result.Values[kept] = draws.Values[i];
                result.Positions[kept++] = draws.Positions[i] - chain - (iteration > middle ? 1 : 0);
            }
        }

        return result;
    }
}
