namespace IpmGpu.Inference;

/// <summary>Where a variable of the posterior comes from.</summary>
internal enum VariableRole
{
    /// <summary>A free parameter.</summary>
    Sampled,

    /// <summary>A total that must converge too, unless it is certain, such as a year's adults.</summary>
    Total,

    /// <summary>Written but not judged: a fixed parameter, or the animals of one class.</summary>
    Detail,
}

/// <summary>A column of the posterior: the sum of a run of the target's reported values.</summary>
internal sealed record PosteriorVariable(string Name, VariableRole Role, int First, int Count = 1)
{
    public double[] Column(Trace trace)
    {
        double[] sum = trace.Column(First);
        for (int i = 1; i < Count; i++)
        {
            foreach ((int draw, double value) in trace.Column(First + i).Index())
            {
                sum[draw] += value;
            }
        }

        return sum;
    }
}
