using IpmGpu.Kernels.Projection;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Projection.Harvest;

/// <summary>A kernel, with the share of each class that escapes removal in each of several cases.</summary>
internal sealed class LambdaProblem
{
    public LambdaProblem(Matrix<double> kernel, double[][] escapes)
    {
        (Kernel, Escapes) = (kernel, escapes);
        const int Block = LambdaKernel.Block;
        int classes = kernel.RowCount;
        double[] dense = kernel.AsColumnMajorArray();
        Blocks = new (int, double[])[LambdaKernel.Blocks(classes)];
        for (int block = 0; block < Blocks.Length; block++)
        {
            int top = block * Block, first = 0, end = classes;
            ReadOnlySpan<double> Column(int k) => dense.AsSpan((k * classes) + top, Math.Min(Block, classes - top));
            while (first < end && !Column(first).ContainsAnyExcept(0))
            {
                first++;
            }

            while (end > first && !Column(end - 1).ContainsAnyExcept(0))
            {
                end--;
            }

            Blocks[block] = (first, new double[(end - first) * Block]);
            for (int k = first; k < end; k++)
            {
                Column(k).CopyTo(Blocks[block].Entries.AsSpan((k - first) * Block));
            }
        }
    }

    public Matrix<double> Kernel { get; }

    public double[][] Escapes { get; }

    /// <summary>The kernel as <see cref="LambdaKernel"/> reads it.</summary>
    public (int FirstColumn, double[] Entries)[] Blocks { get; }
}
