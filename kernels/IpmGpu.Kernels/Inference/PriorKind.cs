namespace IpmGpu.Kernels.Inference;

internal enum PriorKind
{
    Fixed,
    Uniform,
    Normal,
    Lognormal,

    /// <summary>By shape and rate.</summary>
    Gamma,
    Beta,

    /// <summary>A normal truncated at zero, with its normalising constant.</summary>
    PositiveNormal,
}
