using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Projection.Analysis;

/// <summary>How a projection matrix behaves in the long run, and how that answers to changes in it.</summary>
internal sealed class Asymptotics
{
    private readonly Matrix<double> matrix;

    public Asymptotics(Matrix<double> matrix)
    {
        this.matrix = matrix;
        (Lambda, Stable) = Dominant.Of(matrix);
        Vector<double> left = Dominant.Of(matrix.Transpose()).Vector;
        ReproductiveValue = left / (left * Stable);
    }

    public double Lambda { get; }

    /// <summary>The share of animals in each class.</summary>
    public Vector<double> Stable { get; }

    /// <summary>Scaled so that the average animal of the stable distribution has 1.</summary>
    public Vector<double> ReproductiveValue { get; }

    /// <summary>The slope of λ in each entry.</summary>
    public Matrix<double> Sensitivity() => ReproductiveValue.OuterProduct(Stable);

    public Matrix<double> Elasticity() => Sensitivity().PointwiseMultiply(matrix) / Lambda;

    /// <summary>The slope of λ as each column alone moves along that column of <paramref name="change"/>.</summary>
    public Vector<double> SlopeByColumn(Matrix<double> change) =>
        change.LeftMultiply(ReproductiveValue).PointwiseMultiply(Stable);
}
