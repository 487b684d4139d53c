using IpmGpu.Rates;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Molt;

/// <summary>One state's rates by class. The fishery is a pulse just before molting and mating.</summary>
internal sealed class StateRates
{
    private readonly Vector<double> toFishery;
    private readonly Vector<double> landing;
    private readonly Vector<double> killing;

    public StateRates(StateSettings state, MoltSettings settings, RateBook rates)
    {
        Vector<double> mortality = rates.ByClass(state.Mortality), none = Vector<double>.Build.Dense(mortality.Count);
        Vector<double> Survival(Curve given, double time) =>
            rates.ByClass(given).PointwiseMultiply((-time * mortality).PointwiseExp());
        toFishery = Survival(state.SurvivalBefore, settings.MoltTime);
        SurvivalAfter = Survival(state.SurvivalAfter, 1 - settings.MoltTime);
        (Weight, landing, killing, Molt, TerminalMolt) = (none, none, none, none, none);
        if (state.Catch is { } fishery)
        {
            Vector<double> caught = rates.ByClass(fishery.Selectivity);
            Weight = rates.ByClass(fishery.Weight);
            landing = caught.PointwiseMultiply(rates.ByClass(fishery.Retention));
            killing = landing + (caught - landing).PointwiseMultiply(rates.ByClass(fishery.DiscardMortality));
        }

        if (state.Molting is { } molting)
        {
            (Molt, TerminalMolt) = (rates.ByClass(molting.Molt), rates.ByClass(molting.TerminalMolt));
            Growth = MoltGrowth.Of(molting.Growth, rates);
        }
    }

    /// <summary>S₂, from molting to the end of the year, of the crab that end the year in this state.</summary>
    public Vector<double> SurvivalAfter { get; }

    /// <summary>Φ.</summary>
    public Vector<double> Molt { get; }

    /// <summary>Θ.</summary>
    public Vector<double> TerminalMolt { get; }

    /// <summary>T; null for a mature state.</summary>
    public Matrix<double>? Growth { get; }

    public Vector<double> Weight { get; }

    /// <summary>S₁, from the start of the year to molting, with the fishery.</summary>
    public Vector<double> SurvivalBefore(double fishing) =>
        toFishery.PointwiseMultiply((-fishing * killing).PointwiseExp());

    /// <summary>The weight landed for each crab at the start of the year.</summary>
    public Vector<double> Yield(double fishing) => (toFishery - SurvivalBefore(fishing))
        .PointwiseMultiply(Weight)
        .PointwiseMultiply(landing.Map2((landed, killed) => killed > 0 ? landed / killed : 0, killing));
}
