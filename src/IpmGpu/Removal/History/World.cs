using IpmGpu.Inference;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Simulation;

namespace IpmGpu.Removal.History;

/// <summary>One draw from the posterior.</summary>
/// <param name="Plan">The site.</param>
/// <param name="Biology">The formulas at the draw's shared parameters.</param>
/// <param name="Values">Every parameter, by its position.</param>
/// <param name="Survivors">By winter and size class. Absent: they are yet to be drawn.</param>
internal sealed record World(SitePlan Plan, Biology Biology, double[] Values, double[][]? Survivors)
{
    public static World Of(SitePlan plan, Func<string, double> valueOf, HostScratch scratch)
    {
        ParameterSet parameters = plan.Parameters;
        var values = parameters.All.ToDictionary(p => p.Name, p => p.IsFixed ? p.Prior.First : valueOf(p.Name));
        return new(
            plan,
            new Biology(plan.Model, name => values[name], scratch),
            [.. parameters.All.Select(parameter => values[parameter.Name])],
            [
                .. Enumerable.Range(0, Math.Max(0, plan.Years - 1)).Select(year => Enumerable.Range(0, plan.Classes)
                    .Select(size => valueOf(parameters.SurvivorsName(year, size))).ToArray()),
            ]);
    }

    public double AgeSizeSd => Values[Plan.Parameters.Positions.AgeOrigin + 1];

    /// <summary>The same site in other years: each yearly value is drawn again from its hierarchy.</summary>
    public World WithNewYears(HostDraws draws) => this with
    {
        Survivors = null,
        Values = [.. Plan.Parameters.All.Zip(Values, (parameter, value) =>
        {
            if (parameter.FirstParent is not { } parent)
            {
                return value;
            }

            var prior = new Prior(parameter.Prior.Kind, Values[parent], Values[parent + 1]);

            // A wide lognormal can give more recruits than can be counted.
            return Math.Min(
                parameter.Definition.Lower < 0 ? draws.FromWhole(prior) : draws.From(prior), Limits.Animals);
        })],
    };

    public double Recruits(int year) => Values[Plan.Parameters.RecruitsAt + year];

    /// <param name="track">A year, or the number of years for the marked pool.</param>
    public double MortalityBase(int track) => Values[Plan.Parameters.MortalityOf(track)];

    /// <summary>The hazard of being caught by some effort, given by gear.</summary>
    public double Hazard(IReadOnlyList<double> trapDays, int size)
    {
        double sum = 0;
        for (int gear = 0; gear < trapDays.Count; gear++)
        {
            sum += trapDays[gear] * Biology.GearHazards[gear][size];
        }

        return sum;
    }

    /// <summary>The mean size at an age, in an average year.</summary>
    public double MeanSize(double age) => Biology.MeanSize(Values[Plan.Parameters.Positions.AgeOrigin], age);
}
