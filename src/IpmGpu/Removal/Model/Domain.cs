using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Model;

/// <summary>The values of a parameter at which the model can be run forwards.</summary>
internal static class Domain
{
    // Amounts and rates can be zero; so can any yearly value. Spreads, shapes and sizes divide.
    private static readonly string[] MayBeZero =
    [
        "mortality_size", "initial_abundance", "recruits_mean", "recruits_sd", "recruits_sdlog", "mortality_base",
        "winter_intensity", "winter_size", "winter_noise_sd", "age_year_sd",
    ];

    /// <summary>Why a value cannot be used, as a sentence; null if it can.</summary>
    public static string? Refusal(this ParameterDefinition parameter, double value)
    {
        if (value > parameter.Lower && value < parameter.Upper)
        {
            return null;
        }

        string name = parameter.Name;
        bool mayBeZero = MayBeZero.Contains(name) || name.EndsWith(']')
            || name.EndsWith("_max", StringComparison.Ordinal);
        string demand = double.IsInfinity(parameter.Lower) || !double.IsFinite(value) ? "a finite number"
            : double.IsFinite(parameter.Upper) ? FormattableString.Invariant($"above 0 and below {parameter.Upper}")
            : mayBeZero ? "at least 0" : "above 0";
        return mayBeZero && value == 0
            ? null
            : FormattableString.Invariant($"{name} is {value}, but must be {demand}.");
    }
}
