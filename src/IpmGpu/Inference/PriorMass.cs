using IpmGpu.Kernels.Inference;
using MathNet.Numerics.Distributions;

namespace IpmGpu.Inference;

/// <summary>The distribution functions of priors.</summary>
internal static class PriorMass
{
    /// <summary>The mass below a value, of a prior cut to a range. NaN for one that is not a distribution.</summary>
    public static double MassBelow(this Prior prior, double value, double lower, double upper)
    {
        double below = Cdf(prior, lower), within = Cdf(prior, upper) - below;
        return (Cdf(prior, Math.Clamp(value, lower, upper)) - below) / within;
    }

    private static double Cdf(Prior prior, double x) => prior.Kind switch
    {
        _ when double.IsInfinity(x) => x > 0 ? 1 : 0,
        PriorKind.Uniform => ContinuousUniform.CDF(prior.First, prior.Second, x),
        PriorKind.UniformPrecision => 1 - ContinuousUniform.CDF(prior.First, prior.Second, 1 / (x * x)),
        PriorKind.Lognormal => LogNormal.CDF(prior.First, prior.Second, x),
        PriorKind.Gamma => Gamma.CDF(prior.First, prior.Second, x),
        PriorKind.Beta => Beta.CDF(prior.First, prior.Second, x),
        PriorKind.Normal or PriorKind.PositiveNormal => Normal.CDF(prior.First, prior.Second, x),
        _ => double.NaN,
    };
}
