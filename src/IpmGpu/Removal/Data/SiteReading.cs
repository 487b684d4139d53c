namespace IpmGpu.Removal.Data;

/// <summary>A site's data, with what the user should know about how they were read.</summary>
/// <param name="Data">In an order that depends on neither the order of rows nor how counts were split.</param>
/// <param name="Warnings">Messages for the user.</param>
/// <param name="Accounts">What became of every input row.</param>
/// <param name="Files">The paths of the files read.</param>
internal sealed record SiteReading(
    SiteData Data, IReadOnlyList<string> Warnings, IReadOnlyList<RowAccount> Accounts, IReadOnlyList<string> Files)
{
    /// <summary>The id of each of the data's sets: its <c>set_id</c>, or its trap and date.</summary>
    public IReadOnlyList<string> SetIds { get; init; } = [];

    /// <summary>The column that each field was read from.</summary>
    public IReadOnlyList<UsedColumn> Columns { get; init; } = [];
}

internal sealed record UsedColumn(string Table, string File, string Field, string Header);
