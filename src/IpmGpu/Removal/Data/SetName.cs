using IpmGpu.Tables;

namespace IpmGpu.Removal.Data;

/// <summary>What a row of traps or catch calls its set. A part that is missing is null.</summary>
/// <param name="SetId">As written.</param>
/// <param name="TrapId">As written.</param>
/// <param name="Site">Without case or punctuation.</param>
internal readonly record struct SetName(string? SetId, string? TrapId, string? Site)
{
    public const string Columns = "set_id or trap_id";

    public string? Id => SetId ?? TrapId;

    public static bool IsIn(FieldTable table) => table.Has(Fields.SetId) || table.Has(Fields.TrapId);

    public static SetName Read(FieldTable table, int row) =>
        new(table.Text(row, Fields.SetId), table.Text(row, Fields.TrapId), Loosen(table.Text(row, Fields.Site)));

    public static string? Loosen(string? id) => id is null ? null : Identifier.Loosen(id);

    public SetName Loosened() => new(Loosen(SetId), Loosen(TrapId), Site);

    public override string ToString() => SetId is not null ? $"set {Spelling.Quote(SetId)}"
        : TrapId is not null ? $"trap {Spelling.Quote(TrapId)}"
        : "a set without an id";
}
