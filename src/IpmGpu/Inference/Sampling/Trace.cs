using IpmGpu.Core;

namespace IpmGpu.Inference.Sampling;

/// <summary>
/// The draws of each ladder's target rung. When it is full it drops every other draw and records half as often, so
/// memory is bounded however long the run. A very large model's draws are held in single precision, to keep enough.
/// </summary>
internal sealed class Trace(int ladders, int variables)
{
    private const int MostDraws = 1 << 15;
    private const int MostValues = 1 << 24;
    private const int LeastCapacity = 64;

    /// <summary>A model with room for fewer draws is very large. It gets this many, if they fit in 256 MB.</summary>
    private const int EnoughDraws = 1 << 12;
    private const int MostSingleValues = 1 << 26;

    private readonly int capacity = Capacity(ladders, variables);
    private readonly bool isSingle = MostValues / variables < EnoughDraws;

    // By iteration kept: every ladder's variables, as a double[] or a float[].
    private readonly List<Array> kept = [];
    private int thinning = 1;

    /// <summary>One iteration in this many is kept.</summary>
    public int Thinning => thinning;

    /// <summary>The most draws that are kept of each ladder.</summary>
    public static int Capacity(int ladders, int variables)
    {
        int draws = Math.Clamp(MostValues / variables, Math.Min(EnoughDraws, MostSingleValues / variables), MostDraws);
        return Math.Max(LeastCapacity, draws / ladders / 2 * 2);
    }

    /// <param name="iteration">The count of sampling iterations, this one included.</param>
    /// <param name="read">Gives the first ladder's variables, then the second's, and so on.</param>
    public void Record(int iteration, Func<double[]> read)
    {
        if (iteration % thinning != 0)
        {
            return;
        }

        if (kept.Count < capacity)
        {
            kept.Add(isSingle ? Array.ConvertAll(read(), value => (float)value) : read());
            return;
        }

        Array[] even = [.. kept.Where((_, index) => index % 2 == 1)];
        kept.Clear();
        kept.AddRange(even);
        thinning *= 2;
    }

    /// <summary>The draws kept so far, ladder by ladder. It is a view, which the next record may change.</summary>
    public LazyColumns Columns(IReadOnlyList<PosteriorVariable> wanted) =>
        new(wanted.Count, ladders * kept.Count, (column, rows) => Read(wanted[column], rows));

    public void Transfer(CheckpointSerializer serializer)
    {
        int count = kept.Count;
        serializer.Value(ref count);
        serializer.Value(ref thinning);
        while (kept.Count < count)
        {
            kept.Add(isSingle ? new float[ladders * variables] : new double[ladders * variables]);
        }

        foreach (Array draw in kept)
        {
            // One of the two is empty.
            serializer.Values<float>(draw as float[]);
            serializer.Values<double>(draw as double[]);
        }
    }

    private double[] Read(PosteriorVariable variable, int[] rows)
    {
        double[] sums = new double[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            (int ladder, int draw) = Math.DivRem(rows[i], kept.Count);
            for (int at = (ladder * variables) + variable.First, end = at + variable.Count; at < end; at++)
            {
                sums[i] += isSingle ? ((float[])kept[draw])[at] : ((double[])kept[draw])[at];
            }
        }

        return sums;
    }
}
