using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Removal;
using IpmGpu.Rates;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Projection;

/// <summary>
/// Where the animals of each class, or their offspring, are a year on: a normal's mass in each class, rescaled to sum
/// to 1 as in the removal model. Matrices have a column for each class now.
/// </summary>
internal sealed class SizeTransitions(NormalSize size, RateBook rates)
{
    /// <summary>In standard deviations. The mass beyond it is about 1e-12.</summary>
    private const double CutOff = 7;

    /// <summary>A mean further off the grid would leave no mass to rescale.</summary>
    private const double Margin = 5;

    private readonly SizeGrid grid = rates.Grid;

    public Vector<double> Means { get; } = rates.ByClass(size.Mean);

    public Vector<double> Sds { get; } = rates.ByClass(size.Sd);

    public Matrix<double> Shares() => Build(Slopes.Skip)[0];

    /// <summary>The slopes of <see cref="Shares"/> in each column's mean, and in its standard deviation.</summary>
    public (Matrix<double> ByMean, Matrix<double> BySd) SlopesOfShares()
    {
        Matrix<double>[] all = Build(Slopes.Keep);
        return (all[1] / grid.Width, all[2] / grid.Width);
    }

    /// <summary>The mass of each column that lay off the grid before rescaling.</summary>
    public Vector<double> Evicted() => Vector<double>.Build.Dense(
        grid.Classes, k => Normal.CDF(Means[k], Sds[k], grid.Min) + 1 - Normal.CDF(Means[k], Sds[k], grid.Max));

    private unsafe Matrix<double>[] Build(Slopes slopes)
    {
        int classes = grid.Classes, first = 0, count = 0;
        double[][] matrices =
            [.. Enumerable.Range(0, slopes == Slopes.Keep ? 3 : 1).Select(_ => new double[classes * classes])];
        fixed (ScalarDouble* memory = new ScalarDouble[matrices.Length * classes * ScalarDouble.Pitch])
        {
            Slots<ScalarDouble> shares = new(memory), pairs = shares + classes;
            for (int from = 0; from < classes; from++)
            {
                // Offspring mostly have one distribution whatever their parent's size.
                if (from == 0 || Means[from] != Means[from - 1] || Sds[from] != Sds[from - 1])
                {
                    double sd = Math.Clamp(Sds[from] / grid.Width, 1e-6, 1e6), reach = sd * (CutOff + 0.01);
                    double mean = (Means[from] - grid.Min) / grid.Width;
                    mean = Math.Clamp(mean, -Margin * sd, classes + (Margin * sd));
                    first = (int)Math.Clamp(mean - reach, 0, classes - 1);
                    count = (int)Math.Clamp(mean + reach, 0, classes - 1) - first + 1;
                    new GrowthColumn<ScalarDouble>(mean, 1 / sd, CutOff, first, count)
                        .Fill(classes, shares, pairs, slopes);
                }

                for (int i = 0, at = (from * classes) + first; i < count; i++, at++)
                {
                    matrices[0][at] = Math.Max(0, shares[i].Value);
                    if (slopes == Slopes.Keep)
                    {
                        (matrices[1][at], matrices[2][at]) = (pairs[2 * i].Value, pairs[(2 * i) + 1].Value);
                    }
                }
            }
        }

        return [.. matrices.Select(entries => Matrix<double>.Build.Dense(classes, classes, entries))];
    }
}
