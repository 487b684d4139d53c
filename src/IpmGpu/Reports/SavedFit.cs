using System.Text.Json.Nodes;
using IpmGpu.Inference;
using IpmGpu.Output;

namespace IpmGpu.Reports;

/// <summary>A variable to trace.</summary>
/// <param name="Name">Its column in the posterior.</param>
/// <param name="Prior">Absent for one that is derived, or whose prior depends on other parameters.</param>
/// <param name="Lower">The model's own bounds, at which the prior is cut.</param>
/// <param name="Upper">See <paramref name="Lower"/>.</param>
internal sealed record Traced(
    string Name, Prior? Prior, double Lower = double.NegativeInfinity, double Upper = double.PositiveInfinity)
{
    public static implicit operator Traced((string Name, Prior? Prior) pair) => new(pair.Name, pair.Prior);
}

/// <summary>A sampled fit of any model, as its output folder describes it.</summary>
internal sealed class SavedFit
{
    private readonly OutputFolder folder;
    private readonly OrderedDictionary<string, SavedRow> summary = [];

    private SavedFit(OutputFolder folder, JsonObject record)
    {
        this.folder = folder;
        Converged = $"{record["converged"]}" == "true";
        Verdict = $"{record["verdict"]}";
        Warnings = [.. (record["warnings"] as JsonArray ?? []).Select(warning => $"{warning}")];
        foreach (SavedRow row in SavedTable.Read(folder[ResultSet.SummaryName]).Rows)
        {
            summary[row.Text("variable")] = row;
        }
    }

    public bool Converged { get; }

    public string Verdict { get; }

    public IReadOnlyList<string> Warnings { get; }

    public IReadOnlyList<string> Variables => summary.Keys;

    /// <summary>A variable's row of summary.csv.</summary>
    public SavedRow this[string variable] => summary.GetValueOrDefault(variable)
        ?? throw new InputException($"{folder[ResultSet.SummaryName]}: there is no row for {variable}.");

    /// <summary>Null for a folder without a fit.</summary>
    public static SavedFit? Read(OutputFolder folder) =>
        RunRecord.Read(folder, "fit") is { } record ? new(folder, record) : null;

    public bool Has(string variable) => summary.ContainsKey(variable);

    /// <summary>Adds a figure of the variables that were sampled, if posterior.arrow is still there.</summary>
    public void AddTraces(Page page, string name, string title, IEnumerable<Traced> variables)
    {
        Traced[] sampled = [.. variables.Where(variable => Has(variable.Name) && this[variable.Name]["sd"] > 0)];
        string path = folder[PosteriorFiles.ArrowName];
        if (sampled.Length > 0 && File.Exists(path))
        {
            Draws draws = SavedDraws.Read(path, [.. sampled.Select(variable => variable.Name)]);
            page.Figure(TraceFigure.Of(name, title, draws, sampled, this));
        }
    }

    public void AddTable(Page page, IEnumerable<string> variables) => page.Table(
        "Estimates and their diagnostics. An R-hat near 1 means that the chains agree. The effective sample size is "
        + "the number of independent draws that they are worth. A parameter that the scenario fixes has neither.",
        ["Variable", "Mean", "Median", "95% interval", "R-hat", "Effective size"],
        variables.Select(variable => this[variable]).Select(row => new object?[]
        {
            row.Text("variable"), row["mean"], row["median"], row["sd"] > 0 ? row.Interval : null,
            double.IsNaN(row["rhat"]) ? null : $"{row["rhat"]:0.000}", row["ess_bulk"],
        }));
}
