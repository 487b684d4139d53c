using IpmGpu.Inference;

namespace IpmGpu.Scenarios;

/// <summary>Reads a key that fixes a parameter, gives it a prior, or says <c>"estimate"</c> for a flat one.</summary>
internal static class ParameterValues
{
    private const string Estimate = "estimate";

    /// <param name="section">The table.</param>
    /// <param name="key">The key.</param>
    /// <param name="usual">The parameter as it is without the key.</param>
    /// <param name="mayBeZero">Whether it may be fixed at a lower bound of zero.</param>
    public static NamedParameter Parameter(
        this Section section, string key, NamedParameter usual, bool mayBeZero = false)
    {
        bool IsEstimate(object? value) =>
            value is string text && text.Trim().Equals(Estimate, StringComparison.OrdinalIgnoreCase);
        if (section[key] is string word && word.Trim().All(char.IsLetter)
            || (section[key] is null && usual.Prior == NamedParameter.Flat))
        {
            const string Forms = "a number, \"estimate\", or a prior such as \"normal(0.3, 0.1)\"";
            section.Read(key, Estimate, Forms, value => IsEstimate(value) ? Estimate : null);
            return usual with { Prior = NamedParameter.Flat };
        }

        NamedParameter read = usual with { Prior = section.Prior(key, usual.Prior) ?? usual.Prior };
        double value = read.Prior.First;
        bool isAllowed = read.IsFree
            ? read.Range.Lower < read.Range.Upper
            : (value > read.Lower && value <= read.Upper) || (mayBeZero && value == 0);
        if (!isAllowed)
        {
            string above = mayBeZero ? "at least 0" : $"above {read.Lower}";
            string below = double.IsFinite(read.Upper) ? $" and at most {read.Upper}" : "";
            section.Report(key, $"must be {above}{below}, which {read.Prior} does not allow.");
        }

        return read;
    }

    /// <summary>A list of numbers, or one without brackets.</summary>
    public static double[]? NumberList(
        this Section section, string key, double[]? fallback, int most, string range, Func<double, bool> allows) =>
        (double[]?)section.Read(key, fallback, $"a list of 1 to {most} different numbers {range}", value =>
        {
            List<object> items = value as List<object> ?? [value];
            double[] numbers = [.. items.OfType<double>().Where(x => double.IsFinite(x) && allows(x)).Distinct()];
            return numbers.Length == items.Count && numbers.Length is > 0 && numbers.Length <= most ? numbers : null;
        });
}
