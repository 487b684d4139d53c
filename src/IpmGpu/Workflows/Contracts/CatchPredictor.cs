using IpmGpu.Core;
using IpmGpu.Reports;
using IpmGpu.Scenarios;

namespace IpmGpu.Workflows.Contracts;

/// <summary>One gear's effort and catch at one site in one period, which counts from 1.</summary>
internal sealed record CatchRecord(string Site, int Year, int Period, string Gear, double Effort, int Caught);

/// <summary>A model that a hindcast fits to the earlier years, and whose predictions it scores.</summary>
/// <param name="Name">Its name in the tables.</param>
/// <param name="Predict">For each draw, one simulated catch for each of the held-out records.</param>
internal sealed record CatchPredictor(string Name, Func<HeldOutYear, IEnumerable<double[]>> Predict)
{
    /// <summary>Turns the scenario into this model's. Null for the scenario's own model.</summary>
    public Action<ScenarioEdit>? Change { get; init; }
}

/// <summary>A year to predict, and the fit of the years before it.</summary>
/// <param name="Records">The year's effort. Their catches are set to 0.</param>
/// <param name="Fitted">The scenario that was fitted.</param>
/// <param name="Posterior">The path of its draws.</param>
/// <param name="Variables">Their names.</param>
/// <param name="Random">For all that is drawn afresh.</param>
internal sealed record HeldOutYear(
    IReadOnlyList<CatchRecord> Records, ScenarioFile Fitted, string Posterior, IReadOnlyList<string> Variables,
    Random Random)
{
    public const int MostDraws = 1000;

    /// <summary>Evenly spaced draws of the variables that are wanted.</summary>
    public IEnumerable<Dictionary<string, double>> Draws(Func<string, bool> isWanted)
    {
        Draws draws = SavedDraws.Read(Posterior, [.. Variables.Where(isWanted)]);
        return draws.Rows(Core.Draws.EvenRows(draws.Count, MostDraws))
            .Select(row => draws.Names.Zip(row).ToDictionary());
    }
}
