using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Removal.Settings;

/// <summary>A parameter's name, default prior and the values for which the model is defined.</summary>
internal sealed record ParameterDefinition(
    string Name, Prior Default, double Lower = 0, double Upper = double.PositiveInfinity);

/// <summary>A parameter with a value for each year, drawn from a distribution with two parameters of its own.</summary>
internal sealed record YearlyFamily(string Name, PriorKind Kind, ParameterDefinition First, ParameterDefinition Second);

/// <summary>The removal model's parameters, with the priors of Keller et al. as defaults.</summary>
internal static class ParameterCatalog
{
    private const double Unbounded = double.NegativeInfinity;

    /// <summary>The parameters shared by all years and gears, in the order of the kernels' <c>Shared</c>.</summary>
    public static IReadOnlyList<ParameterDefinition> Shared { get; } =
    [
        new("overdispersion", new Prior(PriorKind.Beta, 1, 1), Upper: 1),
        new("growth_asymptote", Prior.Normal(95.4, 5.52), Unbounded),
        new("growth_rate", Prior.Normal(0.67, 0.1), Unbounded),
        new("growth_amplitude", Prior.Normal(0.79, 0.11), Unbounded),
        new("growth_phase", Prior.Normal(-0.642, 0.027), Unbounded),
        new("growth_sd", Prior.Uniform(0.01, 4)),
        new("initial_size_meanlog", Prior.Uniform(3.25, 4.5), Unbounded),
        new("initial_size_sdlog", Prior.Uniform(0.1, 1)),
        new("initial_abundance", Prior.Uniform(1, 1e6)),
        new("recruit_size_mean", Prior.Uniform(1, 25)),
        new("recruit_size_sd", Prior.Uniform(0.01, 20)),
        new("mortality_size", Prior.Uniform(0, 1e4)),
    ];

    public static YearlyFamily Recruits { get; } = new(
        "recruits",
        PriorKind.PositiveNormal,
        new("recruits_mean", Prior.Uniform(1, 1e6)),
        new("recruits_sd", Prior.Uniform(0, 1e4)));

    public static YearlyFamily MortalityBase { get; } = GammaFamily("mortality_base");

    public static YearlyFamily WinterIntensity { get; } = GammaFamily("winter_intensity");

    public static IReadOnlyList<YearlyFamily> Families { get; } = [Recruits, MortalityBase, WinterIntensity];

    /// <summary>A gear's three parameters: the highest hazard, then the two that shape its selectivity.</summary>
    public static IReadOnlyList<ParameterDefinition> Of(Gear gear) => gear.Selectivity == Selectivity.Logistic
        ?
        [
            new($"{gear.Prefix}_max", Prior.Uniform(0, 0.1)),
            new($"{gear.Prefix}_slope", Prior.Uniform(0.1, 1.5), Unbounded),
            new($"{gear.Prefix}_midpoint", Prior.Uniform(30, 100), Unbounded),
        ]
        :
        [
            new($"{gear.Prefix}_max", Prior.Uniform(0, 0.1)),
            new($"{gear.Prefix}_peak", Prior.Uniform(35, 60), Unbounded),
            new($"{gear.Prefix}_width", Prior.Uniform(3, 10)),
        ];

    private static YearlyFamily GammaFamily(string name) => new(
        name, PriorKind.Gamma, new($"{name}_shape", Prior.Uniform(0, 50)), new($"{name}_rate", Prior.Uniform(0, 150)));
}
