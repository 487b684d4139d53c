namespace IpmGpu.Inference.Diagnostics;

internal static class Moments
{
    /// <summary>The mean and the unbiased variance, which is NaN for one value.</summary>
    public static (double Mean, double Variance) Of(ReadOnlySpan<double> values)
    {
        double sum = 0, squares = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        double mean = sum / values.Length;
        foreach (double value in values)
        {
            squares += (value - mean) * (value - mean);
        }

        return (mean, squares / (values.Length - 1));
    }

    /// <summary>The moments of each of several runs of equal length.</summary>
    public static (double[] Means, double[] Variances) OfGroups(ReadOnlySpan<double> values, int groups)
    {
        int length = values.Length / groups;
        double[] means = new double[groups], variances = new double[groups];
        for (int group = 0; group < groups; group++)
        {
            (means[group], variances[group]) = Of(values.Slice(group * length, length));
        }

        return (means, variances);
    }
}
