namespace IpmGpu.Inference.Diagnostics;

/// <summary>Mohn's rho: the mean relative error of the last year's estimate, when later years are left out.</summary>
internal static class MohnsRho
{
    /// <param name="peels">For each shortened fit, its estimate for its last year and the full fit's.</param>
    public static double Of(IEnumerable<(double Peeled, double Full)> peels) =>
        peels.Average(peel => RelativeError(peel.Peeled, peel.Full));

    public static double RelativeError(double peeled, double full) => (peeled - full) / full;
}
