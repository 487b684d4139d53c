using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Model;

/// <summary>One continuous parameter of a site's model.</summary>
/// <param name="Definition">Its name and domain.</param>
/// <param name="Prior">Its prior, whose two numbers mean nothing when it has parents.</param>
/// <param name="FirstParent">The position of the first of the two parameters of its prior, if it has them.</param>
internal sealed record Parameter(ParameterDefinition Definition, Prior Prior, int? FirstParent = null)
{
    public string Name => Definition.Name;

    /// <summary>The name without any year.</summary>
    public string Stem => Name.Split('[')[0];

    public bool IsFixed => Prior.Kind == PriorKind.Fixed;

    /// <summary>Whether it only fills a place in the kernels, at a site without the data that it describes.</summary>
    public bool IsIdle { get; private init; }

    /// <summary>Where both the prior and the model are defined.</summary>
    public (double Lower, double Upper) Range =>
        (Math.Max(Prior.Support.Lower, Definition.Lower), Math.Min(Prior.Support.Upper, Definition.Upper));

    /// <summary>Fixed at a value that lies in every parameter's domain.</summary>
    public Parameter AsIdle() => new(Definition, Prior.Fixed(0.5)) { IsIdle = true };
}

/// <summary>What decides one winter's survival, besides the animals. A part that the model lacks is 0.</summary>
internal readonly record struct WinterValues(double Intensity, double Size, double Noise);
