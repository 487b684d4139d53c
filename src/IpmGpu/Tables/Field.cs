namespace IpmGpu.Tables;

/// <summary>Something a table can hold, and the headers under which it is commonly found.</summary>
/// <param name="Name">The plain header, and the key that maps any other.</param>
/// <param name="Spellings">Other headers, in lower case without spaces or punctuation, parted by spaces.</param>
internal sealed record Field(string Name, string Spellings = "")
{
    private readonly HashSet<string> headers =
        [Spelling.FoldHeader(Name), .. Spellings.Split(' ', StringSplitOptions.RemoveEmptyEntries)];

    /// <summary>Whether rival columns, such as a site's name and its code, would do equally well.</summary>
    public bool AnyColumnServes { get; init; }

    public bool IsSpelled(string header) => headers.Contains(Spelling.FoldHeader(header));
}
