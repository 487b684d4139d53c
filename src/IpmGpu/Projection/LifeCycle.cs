using IpmGpu.Rates;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Projection;

/// <summary>The vital rates by class, and the kernel K = P + F that they make. Columns are sizes now.</summary>
internal sealed class LifeCycle
{
    public LifeCycle(VitalRates settings, RateBook rates)
    {
        (Settings, Rates) = (settings, rates);
        OffspringSettings offspring = settings.Offspring;
        Survival = rates.ByClass(settings.Survival);
        Maturity = rates.ByClass(settings.Maturity);
        Fecundity = rates.ByClass(settings.Fecundity);
        Counted = rates.ByClass(offspring.FemaleShare).PointwiseMultiply(rates.ByClass(offspring.Survival));
        Growth = new SizeTransitions(settings.Growth, rates);
        GrowthShares = Growth.Shares();
        OffspringSize = offspring.Size is null ? null : new SizeTransitions(offspring.Size, rates);
        OffspringShares = OffspringSize?.Shares() ?? Matrix<double>.Build.DenseOfColumnVectors(
            Enumerable.Repeat(rates.Amounts(offspring.Distribution!).Normalize(1), Grid.Classes));
        Births = Vector<double>.Build.Dense(
            Grid.Classes, k => BirthsOf(Survival[k], Maturity[k], Fecundity[k], Counted[k]));
        Kernel = Combine(Survival, Births);
    }

    public VitalRates Settings { get; }

    public RateBook Rates { get; }

    public SizeGrid Grid => Rates.Grid;

    public Vector<double> Survival { get; }

    public Vector<double> Maturity { get; }

    public Vector<double> Fecundity { get; }

    /// <summary>The share of offspring that enter the next census: those that are female and survive to it.</summary>
    public Vector<double> Counted { get; }

    /// <summary>Offspring at the next census for each animal at this one.</summary>
    public Vector<double> Births { get; }

    public SizeTransitions Growth { get; }

    public Matrix<double> GrowthShares { get; }

    /// <summary>Null if the scenario gives the distribution itself.</summary>
    public SizeTransitions? OffspringSize { get; }

    public Matrix<double> OffspringShares { get; }

    public Matrix<double> Kernel { get; }

    /// <summary>P.</summary>
    public Matrix<double> SurvivalAndGrowth() => Combine(Survival, 0 * Births);

    /// <summary>F.</summary>
    public Matrix<double> Reproduction() => Combine(0 * Survival, Births);

    public double BirthsOf(double survival, double maturity, double fecundity, double counted) =>
        (Settings.Census == Census.PostBreeding ? survival : 1) * maturity * fecundity * counted;

    // On the arrays, because this runs for every draw.
    private Matrix<double> Combine(Vector<double> survival, Vector<double> births)
    {
        int classes = Grid.Classes;
        double[] growth = GrowthShares.AsColumnMajorArray(), offspring = OffspringShares.AsColumnMajorArray();
        double[] entries = new double[growth.Length];
        for (int from = 0; from < classes; from++)
        {
            (double survivors, double young) = (survival[from], births[from]);
            for (int at = from * classes; at < (from + 1) * classes; at++)
            {
                entries[at] = (survivors * growth[at]) + (young * offspring[at]);
            }
        }

        return Matrix<double>.Build.Dense(classes, classes, entries);
    }
}
