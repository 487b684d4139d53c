using System.Text.Json.Nodes;
using IpmGpu.Output;

namespace IpmGpu.Reports;

/// <summary>What a <see cref="ResultSet"/> wrote, read back for its report.</summary>
internal sealed class SavedRun(OutputFolder folder, string stage)
{
    private readonly SavedTable summary = SavedTable.Read(folder[ResultSet.SummaryName]);

    /// <summary>A value of summary.csv; NaN if it is empty or absent.</summary>
    public double this[string variable] =>
        summary.Rows.FirstOrDefault(row => row.Text("variable") == variable)?["value"] ?? double.NaN;

    public SavedTable Table(string table) => SavedTable.Read(folder[ResultSet.FileOf(table)]);

    public IReadOnlyList<SavedRow> Rows(string table) => Table(table).Rows;

    public bool Has(string table) => File.Exists(folder[ResultSet.FileOf(table)]);

    /// <summary>A page that starts with the run's warnings. Without a title it is named after the scenario.</summary>
    public Page StartPage(string subtitle, string? title = null)
    {
        var record = RunRecord.Read(folder, stage);
        string scenario = record?["scenario_path"]?.ToString() ?? "scenario.toml";
        var page = new Page(title ?? Path.GetFileNameWithoutExtension(scenario), subtitle);
        foreach (var warning in record?["warnings"] as JsonArray ?? [])
        {
            page.Warning($"{warning}");
        }

        return page;
    }
}
