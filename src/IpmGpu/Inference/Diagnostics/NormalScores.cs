using MathNet.Numerics.Distributions;

namespace IpmGpu.Inference.Diagnostics;

/// <summary>The normal quantiles of draws' ranks, with Blom's offset. Ties share their mean rank.</summary>
internal static class NormalScores
{
    // A fit summarises many variables of one length in a row, and this table costs more than all else for one of them.
    private static double[] latestTable = [];

    public static void Write(SortedDraws draws, Span<double> scores)
    {
        double[] values = draws.Values, table = Table(values.Length);
        for (int first = 0, last; first < values.Length; first = last + 1)
        {
            last = first;
            while (last + 1 < values.Length && values[last + 1] == values[first])
            {
                last++;
            }

            for (int i = first; i <= last; i++)
            {
                scores[draws.Positions[i]] = table[first + last];
            }
        }
    }

    /// <summary>The scores of ranks 1, 1.5, 2 and so on up to the count.</summary>
    private static double[] Table(int count)
    {
        double[] table = Volatile.Read(ref latestTable);
        if (table.Length != Math.Max(0, (2 * count) - 1))
        {
            table = new double[Math.Max(0, (2 * count) - 1)];
            for (int i = 0; i < count - 1; i++)
            {
                table[i] = Normal.InvCDF(0, 1, (1 + (i / 2.0) - 0.375) / (count + 0.25));
                table[^(i + 1)] = -table[i];
            }

            Volatile.Write(ref latestTable, table);
        }

        return table;
    }
}
