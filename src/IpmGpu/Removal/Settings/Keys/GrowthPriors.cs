using System.Globalization;
using IpmGpu.Inference;
using IpmGpu.Inference.Diagnostics;
using IpmGpu.Output;
using IpmGpu.Scenarios;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Settings.Keys;

/// <summary>
/// Reads <c>priors.growth_from</c>: an earlier fit, whose means and standard deviations become normal priors.
/// </summary>
internal static class GrowthPriors
{
    private const string Key = "growth_from";

    /// <summary>
    /// Priors for those of the growth curve's parameters that the scenario does not set. A resolved scenario sets all
    /// four, and so loads without the earlier fit.
    /// </summary>
    public static Dictionary<string, Prior> Read(Section priors, ModelSettings model, string scenarioPath)
    {
        string? named = priors.Text(Key, null, "a fit's folder or file of draws, in quotes", text => text.Trim() != "");
        string[] unset = [.. ParameterCatalog.GrowthCurve.Keys.Where(name => priors[name] is null)];
        if (named is not null && model.HasAges)
        {
            priors.Report(Key, "and data.size_at_age both bring in sizes at age. Give one, or they may count twice.");
        }

        if (named is null || model.HasAges || unset.Length == 0)
        {
            return [];
        }

        string path = Path.Combine(Path.GetDirectoryName(scenarioPath) ?? "", named.Replace('\\', '/'));
        try
        {
            var draws = NumericTable.Read(Directory.Exists(path) ? Path.Combine(path, PosteriorFiles.ArrowName) : path);
            double[][] columns = draws.Columns(unset);
            return draws.Rows > 1
                ? unset.Zip(columns, (name, column) => (name, Summarise(column))).ToDictionary()
                : throw new InputException($"{draws.Path}: a standard deviation needs at least two draws.");
        }
        catch (InputException refusal)
        {
            priors.Report(Key, $"cannot be used. {string.Join(' ', refusal.Problems)}");
            return [];
        }
    }

    private static Prior Summarise(double[] draws)
    {
        static double Rounded(double x) =>
            double.Parse(x.ToString("G6", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        (double mean, double variance) = Moments.Of(draws);
        return draws.AsSpan().ContainsAnyExcept(draws[0])
            ? Prior.Normal(Rounded(mean), Rounded(Math.Sqrt(variance)))
            : Prior.Fixed(draws[0]);
    }
}
