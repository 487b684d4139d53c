using System.Globalization;
using IpmGpu.Inference;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Templates;

/// <summary>Numbers for a person to read and edit.</summary>
internal static class Figures
{
    public static double Round(double value, int digits = 2) =>
        double.Parse(value.ToString($"G{digits}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    public static Prior Uniform(double lower, double upper) => Prior.Uniform(Round(lower), Round(upper));

    public static double Median(IEnumerable<double> values) =>
        MathNet.Numerics.Statistics.Statistics.Median(values);
}
