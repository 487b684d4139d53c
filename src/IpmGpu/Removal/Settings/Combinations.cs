namespace IpmGpu.Removal.Settings;

internal static class Combinations
{
    /// <summary>Every way of taking one item from each list. The last list changes fastest.</summary>
    public static IEnumerable<T[]> Of<T>(IEnumerable<IReadOnlyList<T>> lists) => lists.Aggregate(
        (IEnumerable<T[]>)[[]], (starts, list) => starts.SelectMany(_ => list, (start, item) => (T[])[.. start, item]));
}
