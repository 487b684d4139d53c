using System.Globalization;

namespace IpmGpu.Output;

/// <summary>One of the parts into which a fit or a forecast is split, to be computed apart and then merged.</summary>
public sealed record Shard
{
    /// <summary>Far above the size of job array that clusters allow.</summary>
    private const int MostShards = 100_000;

    /// <summary>Part <paramref name="index"/> of <paramref name="count"/>.</summary>
    /// <exception cref="InputException">There is no such part.</exception>
    public Shard(int index, int count) => (Index, Count) = Exists(index, count)
        ? (index, count)
        : throw new InputException(
            $"There is no shard {index}/{count}: in I/N, I runs from 1 to N, and N is at most {MostShards:N0}.");

    /// <summary>From 1 to <see cref="Count"/>.</summary>
    public int Index { get; }

    /// <summary>The number of parts.</summary>
    public int Count { get; }

    /// <summary>For files and folders, such as <c>0003-of-0008</c>.</summary>
    internal string Name => $"{Index:D4}-of-{Count:D4}";

    /// <summary>Reads <c>I/N</c>.</summary>
    /// <exception cref="InputException">The text is not of that form, or there is no such part.</exception>
    public static Shard Parse(string text) => Numbers(text, "/") is var (index, count)
        ? new(index, count)
        : throw new InputException($"'{text}' is not a shard. Write I/N, such as 3/8 for the third of eight.");

    /// <summary>As <c>I/N</c>.</summary>
    public override string ToString() => $"{Index}/{Count}";

    /// <summary>The shard with this <see cref="Name"/>, if any.</summary>
    internal static Shard? FromName(string name) =>
        Numbers(name, "-of-") is var (index, count) && Exists(index, count) ? new(index, count) : null;

    /// <summary>This shard's share of the items from 0, up to but without the end. It can be empty.</summary>
    internal (long Start, long End) Of(long items) =>
        ((long)((Int128)items * (Index - 1) / Count), (long)((Int128)items * Index / Count));

    private static bool Exists(int index, int count) => index >= 1 && index <= count && count <= MostShards;

    private static (int Index, int Count)? Numbers(string text, string separator) =>
        text.Split(separator, StringSplitOptions.TrimEntries) is [var first, var second]
        && int.TryParse(first, NumberStyles.None, CultureInfo.InvariantCulture, out int index)
        && int.TryParse(second, NumberStyles.None, CultureInfo.InvariantCulture, out int count)
            ? (index, count)
            : null;
}
