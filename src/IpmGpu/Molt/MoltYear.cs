using IpmGpu.Rates;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Molt;

/// <summary>
/// A year of the four states at one fishing mortality, as the matrices A to H of Stockhausen's note. A population is
/// a vector by class for each <see cref="State"/>, at the start of a year.
/// </summary>
internal sealed class MoltYear
{
    private readonly IReadOnlyList<StateRates> states;
    private readonly double fishing;
    private readonly Matrix<double> a, b, e, f;
    private readonly Vector<double> c, d, g, h;

    public MoltYear(IReadOnlyList<StateRates> states, TerminalMoltAt terminalMoltAt, double fishing)
    {
        (this.states, this.fishing) = (states, fishing);
        (a, c, e) = Fates(this[State.ImmatureNew], terminalMoltAt);
        (b, d, f) = Fates(this[State.ImmatureOld], terminalMoltAt);
        g = this[State.MatureOld].SurvivalAfter.PointwiseMultiply(this[State.MatureNew].SurvivalBefore(fishing));
        h = this[State.MatureOld].SurvivalAfter.PointwiseMultiply(this[State.MatureOld].SurvivalBefore(fishing));
    }

    private StateRates this[State state] => states[(int)state];

    public Vector<double>[] Step(Vector<double>[] now, Vector<double> recruits) =>
    [
        recruits + (a * now[0]) + (b * now[1]),
        c.PointwiseMultiply(now[0]) + d.PointwiseMultiply(now[1]),
        (e * now[0]) + (f * now[1]),
        g.PointwiseMultiply(now[2]) + h.PointwiseMultiply(now[3]),
    ];

    /// <summary>The population that <see cref="Step"/> leaves as it is, in closed form.</summary>
    /// <exception cref="InputException">Some crab never die, so their numbers have no limit.</exception>
    public Vector<double>[] Equilibrium(Vector<double> recruits, RateBook rates)
    {
        InputException None(string cause) =>
            new($"{rates.Where}: these rates have no equilibrium, because {cause}. Give them some mortality.");
        Vector<double> Stay(Vector<double> staying, string state, string fates) =>
            staying.Find(share => 1 - share < 1 / Residence.LongestStay) is (int k, _)
                ? throw None($"{state} crab of size {rates.Grid.Midpoint(k):G6} {fates}")
                : 1 / (1 - staying);

        Vector<double> oldPerNew = Stay(d, "immature_old", "neither molt nor die").PointwiseMultiply(c);
        Vector<double> matureStay = Stay(h, "mature_old", "never die");
        Matrix<double> visits = Residence.Of(a + (b * Diagonal(oldPerNew)))
            ?? throw None("some immature crab keep molting, and neither mature nor die");
        Vector<double> immatureNew = visits * recruits, immatureOld = oldPerNew.PointwiseMultiply(immatureNew);
        Vector<double> matureNew = (e * immatureNew) + (f * immatureOld);
        return [immatureNew, immatureOld, matureNew, matureStay.PointwiseMultiply(g).PointwiseMultiply(matureNew)];
    }

    /// <summary>At mating, which follows the fishery. Crab that mature in that year's molt do not count yet.</summary>
    public double MatureBiomass(Vector<double>[] population) => ((State[])[State.MatureNew, State.MatureOld])
        .Sum(s => this[s].Weight.PointwiseMultiply(this[s].SurvivalBefore(fishing)) * population[(int)s]);

    public double Yield(Vector<double>[] population) =>
        states.Zip(population, (state, crab) => state.Yield(fishing) * crab).Sum();

    private static Matrix<double> Diagonal(Vector<double> values) =>
        Matrix<double>.Build.DiagonalOfDiagonalVector(values);

    private (Matrix<double> Grown, Vector<double> Skipped, Matrix<double> Matured) Fates(
        StateRates from, TerminalMoltAt terminalMoltAt)
    {
        Vector<double> alive = from.SurvivalBefore(fishing), molting = from.Molt.PointwiseMultiply(alive);
        Matrix<double> Molted(Vector<double> share, State into) => from.Growth!.MapIndexed((to, size, growth) =>
            this[into].SurvivalAfter[to] * growth * share[terminalMoltAt == TerminalMoltAt.PreMolt ? size : to]
            * molting[size]);
        return (
            Molted(1 - from.TerminalMolt, State.ImmatureNew),
            this[State.ImmatureOld].SurvivalAfter.PointwiseMultiply(alive - molting),
            Molted(from.TerminalMolt, State.MatureNew));
    }
}
