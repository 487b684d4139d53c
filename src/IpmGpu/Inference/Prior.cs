using System.Text.Json;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Inference;

/// <summary>A prior with the two numbers a scenario writes in brackets; a fixed value is the first.</summary>
internal readonly record struct Prior(PriorKind Kind, double First, double Second = 0)
{
    public static Prior Fixed(double value) => new(PriorKind.Fixed, value);

    public static Prior Uniform(double lower, double upper) => new(PriorKind.Uniform, lower, upper);

    public static Prior Normal(double mean, double sd) => new(PriorKind.Normal, mean, sd);

    /// <summary>The open interval on which the density is positive.</summary>
    public (double Lower, double Upper) Support => Kind switch
    {
        PriorKind.Fixed => (First, First),
        PriorKind.Uniform => (First, Second),
        PriorKind.Normal => (double.NegativeInfinity, double.PositiveInfinity),
        PriorKind.Beta => (0, 1),
        PriorKind.UniformPrecision => (1 / Math.Sqrt(Second), 1 / Math.Sqrt(Math.Abs(First))),
        _ => (0, double.PositiveInfinity),
    };

    /// <summary>The prior as a scenario spells it.</summary>
    public override string ToString() => Kind == PriorKind.Fixed
        ? FormattableString.Invariant($"{First}")
        : FormattableString.Invariant(
            $"{JsonNamingPolicy.SnakeCaseLower.ConvertName(Kind.ToString())}({First}, {Second})");
}
