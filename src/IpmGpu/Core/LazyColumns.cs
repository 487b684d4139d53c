using System.Collections;

namespace IpmGpu.Core;

/// <summary>Columns that are built each time they are asked for, so that a large posterior is held only once.</summary>
/// <param name="count">The number of columns.</param>
/// <param name="rows">The length of each.</param>
/// <param name="read">Gives some rows of a column.</param>
internal sealed class LazyColumns(int count, int rows, Func<int, int[], double[]> read) : IReadOnlyList<double[]>
{
    private readonly int[] everyRow = [.. Enumerable.Range(0, rows)];

    public int Count => count;

    public int Rows => everyRow.Length;

    public double[] this[int column] => read(column, everyRow);

    public double[] At(int column, int[] some) => read(column, some);

    public IEnumerator<double[]> GetEnumerator() => Enumerable.Range(0, count).Select(i => this[i]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
