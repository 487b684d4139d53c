using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Projection.Analysis;

/// <summary>A vital rate by class, with the slope of λ in its value in each class.</summary>
internal sealed record RateEffect(string Name, Vector<double> Values, Vector<double> Sensitivity)
{
    public Vector<double> Elasticity(double lambda) => Values.PointwiseMultiply(Sensitivity) / lambda;

    public static IEnumerable<RateEffect> All(LifeCycle life, Asymptotics asymptotics)
    {
        // Births are a product, so their slope in one factor is the product with that factor at 1.
        Vector<double> perBirth = asymptotics.SlopeByColumn(life.OffspringShares);
        (Vector<double> s, Vector<double> m, Vector<double> f) = (life.Survival, life.Maturity, life.Fecundity);
        Vector<double> ThroughBirths(Func<int, double, double> slope) =>
            perBirth.MapIndexed((k, effect) => effect * slope(k, life.Counted[k]), Zeros.Include);

        Vector<double> asParent =
            ThroughBirths((k, c) => life.BirthsOf(1, m[k], f[k], c) - life.BirthsOf(0, m[k], f[k], c));
        yield return new("survival", s, asymptotics.SlopeByColumn(life.GrowthShares) + asParent);
        yield return new("maturity", m, ThroughBirths((k, c) => life.BirthsOf(s[k], 1, f[k], c)));
        yield return new("fecundity", f, ThroughBirths((k, c) => life.BirthsOf(s[k], m[k], 1, c)));
        var sizes = new[] { ("growth", life.Growth, s), ("offspring", life.OffspringSize, life.Births) };
        foreach (var (name, size, animals) in sizes)
        {
            if (size?.SlopesOfShares() is var (byMean, bySd))
            {
                Vector<double> Slope(Matrix<double> by) => asymptotics.SlopeByColumn(by).PointwiseMultiply(animals);
                yield return new($"{name}_mean", size.Means, Slope(byMean));
                yield return new($"{name}_sd", size.Sds, Slope(bySd));
            }
        }
    }
}
