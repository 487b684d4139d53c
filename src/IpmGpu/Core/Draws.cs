namespace IpmGpu.Core;

/// <summary>Posterior draws from chains of equal length.</summary>
/// <param name="Names">The variables.</param>
/// <param name="Chains">The number of chains.</param>
/// <param name="Columns">
/// For each variable, all of the first chain's draws, then the second's, and so on. A fit builds a column each time it
/// is asked for one, so read rows with <see cref="Rows"/> or <see cref="AtRows"/>.
/// </param>
internal sealed record Draws(IReadOnlyList<string> Names, int Chains, IReadOnlyList<double[]> Columns)
{
    private readonly ILookup<string, int> positions = Names.Index().ToLookup(name => name.Item, name => name.Index);

    public IReadOnlyList<string> Names { get; } = Names;

    public int Count => Columns is LazyColumns lazy ? lazy.Rows : Columns[0].Length;

    public double[] this[string name] => Columns[positions[name].First()];

    public bool Has(string name) => positions.Contains(name);

    /// <summary>A copy of some rows, as one chain.</summary>
    public Draws AtRows(int[] rows) => this with { Chains = 1, Columns = [.. Names.Select((_, i) => At(i, rows))] };

    /// <summary>A copy of some rows of one column.</summary>
    public double[] At(int column, int[] rows) =>
        Columns is LazyColumns lazy ? lazy.At(column, rows) : Array.ConvertAll(rows, row => Columns[column][row]);

    /// <summary>Some draws, each with a value for every variable.</summary>
    public IEnumerable<double[]> Rows(int[] rows)
    {
        IReadOnlyList<double[]> columns = AtRows(rows).Columns;
        return rows.Select((_, row) => columns.Select(column => column[row]).ToArray());
    }

    /// <summary>Evenly spaced rows from the first, or all of them if there are no more than that many.</summary>
    public static int[] EvenRows(int rows, int most)
    {
        int kept = Math.Min(most, rows);
        return [.. Enumerable.Range(0, kept).Select(i => (int)((long)i * rows / kept))];
    }

    /// <summary>The same evenly spaced iterations of each chain, counted back from its last.</summary>
    public static int[] EvenRowsOfChains(int chains, int iterations, int mostOfEach) =>
    [
        .. from chain in Enumerable.Range(1, chains)
           from back in EvenRows(iterations, mostOfEach).Reverse()
           select (chain * iterations) - 1 - back,
    ];

    public static T[] Evenly<T>(T[] draws, int most) =>
        Array.ConvertAll(EvenRows(draws.Length, most), row => draws[row]);
}
