using IpmGpu.Kernels.Lanes;
using IpmGpu.Kernels.Removal;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace IpmGpu.Rates;

internal enum Family
{
    Constant,
    Polynomial,
    VonBertalanffy,
    Power,
    Logistic,
    Bell,
    Table,
}

internal enum Link
{
    Identity,
    Log,
    Logit,
    Probit,
    Cloglog,
}

/// <summary>Where a table by size is, if the scenario does not spell it out.</summary>
internal sealed record CurveFile(string Path, string SizeColumn, string Column);

/// <summary>A rate as a function of size, as a scenario describes it. <see cref="RateBook"/> evaluates it.</summary>
/// <param name="Key">Its full key, such as <c>growth.mean</c>.</param>
/// <param name="Allowed">The values that it may take.</param>
/// <param name="Family">Its formula.</param>
/// <param name="Parameters">The numbers in that formula, and <c>from</c> and <c>to</c> if given.</param>
internal sealed record Curve(string Key, Allowed Allowed, Family Family, IReadOnlyDictionary<string, double> Parameters)
{
    public Link Link { get; init; }

    /// <summary>The rows of a table in the scenario, or the two points of a power curve.</summary>
    public SizeTable? Points { get; init; }

    public CurveFile? File { get; init; }

    /// <summary>The rate is zero below this size.</summary>
    public double From => Parameters.GetValueOrDefault("from", double.NegativeInfinity);

    /// <summary>The rate is zero above this size.</summary>
    public double To => Parameters.GetValueOrDefault("to", double.PositiveInfinity);

    public static Curve Constant(string key, Allowed allowed, double value) =>
        new(key, allowed, Family.Constant, new Dictionary<string, double> { ["value"] = value });

    /// <summary>The column of a parameter in a table of draws.</summary>
    public string NameOf(string parameter) => parameter == "value" ? Key : $"{Key}.{parameter}";

    /// <summary>The formula of any family but a table, whatever <see cref="From"/> and <see cref="To"/> are.</summary>
    public Func<double, double> Formula()
    {
        IReadOnlyDictionary<string, double> p = Parameters;
        switch (Family)
        {
            case Family.Polynomial:
                (double[] coefficients, Link link) = ([p["intercept"], p["slope"], p["quadratic"], p["cubic"]], Link);
                return size => Unlink(link, Polynomial.Evaluate(size, coefficients));
            case Family.VonBertalanffy:
                (double asymptote, double share) = (p["asymptote"], 1 - Math.Exp(-p["rate"] * p["interval"]));
                return size => size + ((asymptote - size) * share);
            case Family.Power when Points is { Sizes: var x, Values: var y }:
                return size => y[0] * Math.Pow(size / x[0], Math.Log(y[1] / y[0]) / Math.Log(x[1] / x[0]));
            case Family.Power:
                return size => p["scale"] * Math.Pow(size, p["exponent"]);
            case Family.Logistic:
                return size => double.Lerp(p["low"], p["high"], Selectivity(false, p["slope"], p["midpoint"], size));
            case Family.Bell:
                return size => double.Lerp(p["low"], p["high"], Selectivity(true, p["peak"], p["width"], size));
            default:
                return _ => p["value"];
        }
    }

    private static double Unlink(Link link, double predictor) => link switch
    {
        Link.Log => Math.Exp(predictor),
        Link.Logit => SpecialFunctions.Logistic(predictor),
        Link.Probit => Normal.CDF(0, 1, predictor),
        Link.Cloglog => 1 - Math.Exp(-Math.Exp(predictor)),
        _ => predictor,
    };

    private static unsafe double Selectivity(bool isBell, double first, double second, double size)
    {
        ScalarDouble* memory = stackalloc ScalarDouble[Hazards.GearParameters * Scratch.WarpTile];
        var gear = new Slots<ScalarDouble>(memory);
        (gear[1], gear[2]) = (first, second);
        return Math.Exp(Hazards.LogSelectivity<ScalarDouble>(isBell, gear, size, out _, out _).Value);
    }
}
