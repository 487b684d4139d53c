using IpmGpu.Devices;
using IpmGpu.Kernels.Inference;

namespace IpmGpu.Inference.Parameters;

/// <summary>
/// Turns a model's list of parameters into the kernels' table and the sampler's coordinates. The free parameters take
/// the first coordinates, in order. A hierarchy's parents may stand anywhere before its members.
/// </summary>
internal static class ParameterPacking
{
    /// <summary>A start keeps this share of its range away from the upper bound.</summary>
    private const double Margin = 0.05;

    public static ParameterTable Encode(IReadOnlyList<NamedParameter> parameters, KernelMemory memory)
    {
        int free = 0;
        Relation[] relations = Relations(parameters);
        return new ParameterTable(
            parameters.Count,
            1 + Array.FindLastIndex(relations, own => own.FirstParent >= 0 || own.Link != CoordinateLink.None),
            memory.Add(parameters.Zip(relations).SelectMany(p => new[]
            {
                (int)p.First.Prior.Kind, p.First.IsFree ? free++ : -1, p.Second.FirstParent, p.Second.SecondParent,
                (int)BoundsOf(p.First), (int)p.Second.Link, p.Second.LinkedShape,
            })),
            memory.Add(parameters.SelectMany(p => new[]
            {
                p.Prior.First, p.Prior.Second, p.Range.Lower, p.Range.Upper, Math.Log(p.Knee), Math.Log(p.Ceiling),
            })),
            memory.Reserve(parameters.Count * ParameterTable.ScratchFields));
    }

    /// <summary>Coordinates whose values are near those given and inside the bounds: good enough for a start.</summary>
    /// <param name="parameters">All of a model's.</param>
    /// <param name="values">One for each, the fixed ones included.</param>
    public static double[] CoordinatesNear(IReadOnlyList<NamedParameter> parameters, IReadOnlyList<double> values)
    {
        Relation[] relations = Relations(parameters);
        return [.. Enumerable.Range(0, parameters.Count).Where(i => parameters[i].IsFree).Select(Near)];

        double Near(int i)
        {
            (double lower, double upper) = parameters[i].Range;
            double value = double.IsInfinity(upper) ? values[i] : Math.Min(
                values[i] > lower ? values[i] : double.Lerp(lower, upper, Margin), double.Lerp(upper, lower, Margin));
            double linked = parameters[i].CoordinateOf(value);
            return relations[i].Link switch
            {
                CoordinateLink.Rate => linked - Math.Log(values[relations[i].LinkedShape]),
                CoordinateLink.Member => linked - Math.Log(parameters[i].Knee),
                _ => linked,
            };
        }
    }

    private static Bounds BoundsOf(NamedParameter parameter) => double.IsFinite(parameter.Range.Upper) ? Bounds.Both
        : double.IsFinite(parameter.Range.Lower) ? Bounds.Lower
        : Bounds.None;

    private static Relation[] Relations(IReadOnlyList<NamedParameter> parameters)
    {
        var earlier = new Dictionary<string, int>();
        var relations = new Relation[parameters.Count];
        foreach ((int i, NamedParameter parameter) in parameters.Index())
        {
            int Find(NamedParameter parent) => earlier.TryGetValue(parent.Name, out int position)
                ? position
                : throw new ArgumentException($"{parent.Name} must come before {parameter.Name}.", nameof(parameters));
            (int first, int second) =
                parameter.HasParents ? (Find(parameter.Parents[0]), Find(parameter.Parents[1])) : (-1, -1);
            relations[i] = new(first, second, parameter.Link, first);

            // A gamma's rate is measured against its shape, if the shape's value is known by then.
            if (parameter.Link == CoordinateLink.Member && first < second)
            {
                relations[second] = relations[second] with { Link = CoordinateLink.Rate, LinkedShape = first };
            }

            earlier[parameter.Name] = i;
        }

        return relations;
    }

    /// <summary>The positions of the parameters on which one depends, or -1.</summary>
    private readonly record struct Relation(int FirstParent, int SecondParent, CoordinateLink Link, int LinkedShape);
}
