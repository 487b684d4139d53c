using IpmGpu.Kernels.Projection;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Projection.Analysis;

/// <summary>The dominant eigenvalue of a non-negative matrix, and its right eigenvector, with sum 1.</summary>
internal sealed record Dominant(double Lambda, Vector<double> Vector)
{
    private const double Tolerance = 1e-12;
    private const int PlainSteps = 500;
    private const int PoweredSteps = 32;

    /// <summary>After 2^48 steps, two eigenvalues that have not parted are equal to working precision.</summary>
    private const int MostSquarings = 48;

    /// <summary>
    /// Shifted power iteration, which goes on with ever higher squares of its matrix if it is slow. Nothing is
    /// subtracted, so it is accurate where a full decomposition of a nearly triangular matrix is not, and far faster.
    /// </summary>
    public static Dominant Of(Matrix<double> matrix)
    {
        int classes = matrix.RowCount;
        var now = Vector<double>.Build.Dense(classes, 1.0 / classes);
        Matrix<double>? power = null;
        double lambda = 0;
        for (int round = 0; round <= MostSquarings; round++)
        {
            for (int step = 0; step < (power is null ? Math.Max(classes, PlainSteps) : PoweredSteps); step++)
            {
                Vector<double> next = matrix * now;
                lambda = next.Sum();
                if ((next - (lambda * (1 + Tolerance) * now)).Maximum() <= 0)
                {
                    return new(lambda, now);
                }

                now = (power is null ? next + (LambdaKernel.Shift * lambda * now) : power * now)
                    .Normalize(1).PointwiseMaximum(LambdaKernel.Floor);
            }

            power ??= matrix + (LambdaKernel.Shift * lambda * Matrix<double>.Build.DiagonalIdentity(classes));
            power /= power.L1Norm();
            power.CoerceZero(LambdaKernel.Floor);
            power *= power;
            if (!(power.L1Norm() > 0))
            {
                break;
            }
        }

        return new(lambda, now);
    }
}
