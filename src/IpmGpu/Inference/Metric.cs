using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace IpmGpu.Inference;

/// <summary>The shape of the proposals.</summary>
/// <param name="Root">A square root of their covariance in the leading coordinates.</param>
/// <param name="Scales">Their standard deviation in each remaining coordinate.</param>
/// <param name="Widest">The target's largest standard deviation in any direction, in units of the proposals'.</param>
internal sealed record Metric(Matrix<double> Root, double[] Scales, double Widest)
{
    public static Metric Identity(int leading, int dimensions) =>
        new(Matrix<double>.Build.DenseIdentity(leading), [.. Enumerable.Repeat(1.0, dimensions - leading)], 1);

    /// <summary>The normal approximation at a mode, given the negated Hessian in the leading coordinates.</summary>
    public static Metric FromCurvature(Matrix<double> curvature, int dimensions)
    {
        // Coordinates are on a scale of about 1, so a flat direction is not let grow much wider.
        const double LeastCurvature = 0.25;
        Evd<double> eigen = ((curvature + curvature.Transpose()) / 2).Evd(Symmetricity.Symmetric);
        Matrix<double> root = eigen.EigenVectors.MapIndexed((_, column, entry) =>
            entry / Math.Sqrt(Math.Max(Math.Abs(eigen.EigenValues[column].Real), LeastCurvature)));
        return Identity(curvature.RowCount, dimensions) with { Root = root };
    }
}
