using IpmGpu.Rates;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace IpmGpu.Molt;

/// <summary>At equilibrium, for each recruit of a year.</summary>
internal sealed record PerRecruit(double Fishing, double MatureBiomass, double Yield);

/// <summary>A terminal-molt scenario with its rates evaluated and checked.</summary>
internal sealed class MoltModel
{
    /// <summary>A fishing mortality that leaves none of the crab that are 2% as selected as the most.</summary>
    private const double HeaviestFishing = 1000;

    private readonly RateBook rates;

    public MoltModel(MoltScenario scenario)
    {
        Settings = scenario.Settings;
        rates = new(scenario, Settings.Sizes);
        States = [.. Settings.States.Select(state => new StateRates(state, Settings, rates))];
        Recruits = rates.Amounts(Settings.Recruits);
    }

    public MoltSettings Settings { get; }

    public IReadOnlyList<StateRates> States { get; }

    public Vector<double> Recruits { get; }

    /// <summary>The scenario's own fishing mortality.</summary>
    public double Fishing => Settings.Fishery?.Mortality ?? 0;

    public IEnumerable<string> Files => rates.Files.Concat(
        Settings.States.Select(state => state.Molting?.Growth.Transitions).OfType<string>()
            .Select(rates.Scenario.ResolveDataPath));

    public MoltYear Year(double fishing) => new(States, Settings.TerminalMoltAt, fishing);

    public Vector<double>[] Equilibrium(double fishing) => Year(fishing).Equilibrium(Recruits, rates);

    /// <summary>The population in year 0 and each year after it.</summary>
    public IEnumerable<Vector<double>[]> Dynamics()
    {
        (int years, Start start, double[] recruitment) = Settings.Dynamics;
        MoltYear year = Year(Fishing);
        Vector<double>[] now = start == Start.Unfished ? Equilibrium(0) : [.. States.Select(_ => 0 * Recruits)];
        yield return now;
        for (int t = 0; t < years; t++)
        {
            yield return now = year.Step(now, recruitment[Math.Min(t, recruitment.Length - 1)] * Recruits);
        }
    }

    public PerRecruit PerRecruit(double fishing)
    {
        MoltYear year = Year(fishing);
        Vector<double>[] population = year.Equilibrium(Recruits / Recruits.Sum(), rates);
        return new(fishing, year.MatureBiomass(population), year.Yield(population));
    }

    /// <summary>The fishing mortality that leaves a share of the unfished mature biomass; NaN if none does.</summary>
    public double FishingThatLeaves(double share)
    {
        double target = share * PerRecruit(0).MatureBiomass;
        double Excess(double fishing) => (PerRecruit(fishing).MatureBiomass / target) - 1;
        return target > 0 && Brent.TryFindRoot(Excess, 0, HeaviestFishing, 1e-11, 200, out double root)
            ? root
            : double.NaN;
    }
}
