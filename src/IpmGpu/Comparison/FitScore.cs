namespace IpmGpu.Comparison;

/// <summary>An estimate of expected log predictive density (elpd), which is higher for the better fit.</summary>
/// <param name="Elpd">Summed over the data.</param>
/// <param name="Se">Its standard error.</param>
/// <param name="Penalty">The effective number of parameters.</param>
/// <param name="Difference">This fit's elpd minus the best fit's.</param>
/// <param name="DifferenceSe">The standard error of that difference, from the pointwise differences.</param>
public sealed record Criterion(double Elpd, double Se, double Penalty, double Difference, double DifferenceSe)
{
    /// <summary>-2 elpd: WAIC or LOOIC as usually printed, which is lower for the better fit.</summary>
    public double Deviance => -2 * Elpd;
}

/// <summary>One fit's place in a <see cref="FitComparison"/>.</summary>
/// <param name="Folder">As it was named.</param>
/// <param name="Loo">By Pareto-smoothed leave-one-out cross-validation.</param>
/// <param name="Waic">By the widely applicable information criterion.</param>
/// <param name="HighK">How many data have too high a Pareto k to be left out reliably.</param>
public sealed record FitScore(string Folder, Criterion Loo, Criterion Waic, int HighK);
