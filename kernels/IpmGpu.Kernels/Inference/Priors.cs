using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using IpmGpu.Kernels.Maths;
using IpmGpu.Kernels.Random;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Inference;

/// <summary>Log prior densities with their constants, for values inside their supports.</summary>
internal static unsafe class Priors<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Whether <see cref="Evaluate"/> gives the density of a parameter's log, as it does for a gamma. At a tiny shape
    /// the log is huge, and (shape - 1) log + log would lose the shape and every other term with it.
    /// </summary>
    [MethodImpl(Inline.Always)]
    public static bool IsOfLog(in KernelContext<T> work, in ParameterTable table, int i) =>
        (PriorKind)table.Integers(work, i)[ParameterTable.Kind] == PriorKind.Gamma;

    /// <summary>The joint log prior with every parameter on its natural scale.</summary>
    [MethodImpl(Inline.Never)]
    public static T Natural(in KernelContext<T> work, in ParameterTable table)
    {
        T sum = Evaluate(work, table);
        for (int i = 0; i < table.Count; i++)
        {
            sum -= IsOfLog(work, table, i) ? table.Logs(work)[i] : 0;
        }

        return sum;
    }

    /// <summary>Returns the joint log prior, and adds its derivatives to the parameters'.</summary>
    [MethodImpl(Inline.Never)]
    public static T Evaluate(in KernelContext<T> work, in ParameterTable table)
    {
        ScratchSpan<T> values = table.Values(work);
        ScratchSpan<T> valueGradients = table.ValueGradients(work), logGradients = table.LogGradients(work);
        T sum = 0;
        Group<T>.Barrier();
        for (int i = Group<T>.Rank; i < table.Count; i += Group<T>.Size)
        {
            int* fields = table.Integers(work, i);
            double* constants = table.Constants(work, i);
            int first = fields[ParameterTable.FirstParent], second = fields[ParameterTable.SecondParent];
            var term = new Term
            {
                Value = values[i],
                Log = table.Logs(work)[i],
                First = first < 0 ? constants[ParameterTable.First] : values[first],
                Second = first < 0 ? constants[ParameterTable.Second] : values[second],
            };
            sum += Density((PriorKind)fields[ParameterTable.Kind], ref term);
            valueGradients[i] += term.ValueGradient;
            logGradients[i] += term.LogGradient;
            ScratchSpan<T> byParents = table.ParentGradients(work, i);
            byParents[0] = term.FirstGradient;
            byParents[1] = term.SecondGradient;
        }

        // Children share parents, so one thread of a group adds up what they give them.
        Group<T>.Barrier();
        for (int i = 0; Group<T>.IsFirst && i < table.Related; i++)
        {
            int* fields = table.Integers(work, i);
            if (fields[ParameterTable.FirstParent] >= 0)
            {
                valueGradients[fields[ParameterTable.FirstParent]] += table.ParentGradients(work, i)[0];
                valueGradients[fields[ParameterTable.SecondParent]] += table.ParentGradients(work, i)[1];
            }
        }

        return Group<T>.Sum(work, sum);
    }

    [MethodImpl(Inline.Never)]
    private static T Density(PriorKind kind, ref Term term)
    {
        switch (kind)
        {
            case PriorKind.Uniform:
                return -Log(term.Second - term.First);
            case PriorKind.Normal:
                return NormalDensity(term.Value, ref term, out term.ValueGradient);
            case PriorKind.Lognormal:
                T density = NormalDensity(term.Log, ref term, out T derivative);
                term.LogGradient = derivative - 1;
                return density - term.Log;
            case PriorKind.PositiveNormal:
                return PositiveNormalDensity(ref term);
            case PriorKind.UniformPrecision:
                term.LogGradient = -3;
                return -Log(0.5 * (term.Second - term.First)) - (3 * term.Log);
            case PriorKind.Gamma:
                return GammaDensity(ref term);
            case PriorKind.Beta:
                return BetaDensity(ref term);
            default:
                return 0;
        }
    }

    [MethodImpl(Inline.Never)]
    private static T NormalDensity(T x, ref Term term, out T derivative)
    {
        T z = (x - term.First) / term.Second;
        derivative = -z / term.Second;
        term.FirstGradient = z / term.Second;
        term.SecondGradient = ((z * z) - 1) / term.Second;
        return (-0.5 * ((z * z) + LogTwoPi)) - Log(term.Second);
    }

    [MethodImpl(Inline.Never)]
    private static T PositiveNormalDensity(ref Term term)
    {
        T density = NormalDensity(term.Value, ref term, out term.ValueGradient);
        T z =
            term.First / term.Second, mass = Normal.Cdf(z, out T height), massGradient = height / (mass * term.Second);
        term.FirstGradient -= massGradient;
        term.SecondGradient += massGradient * z;
        return density - Log(mass);
    }

    [MethodImpl(Inline.Never)]
    private static T GammaDensity(ref Term term)
    {
        T shape = term.First, rate = term.Second, logRate = Log(rate);
        T logGamma = GammaFunction.LogGamma(shape, out T digamma);
        term.ValueGradient = -rate;
        term.LogGradient = shape;
        term.FirstGradient = logRate - digamma + term.Log;
        term.SecondGradient = (shape / rate) - term.Value;
        return (shape * logRate) - logGamma + (shape * term.Log) - (rate * term.Value);
    }

    [MethodImpl(Inline.Never)]
    private static T BetaDensity(ref Term term)
    {
        T a = term.First, b = term.Second, rest = T.Max(1 - term.Value, Tiny<T>());
        term.LogGradient = a - 1;
        term.ValueGradient = (1 - b) / rest;
        return GammaFunction.LogGamma(a + b, out _)
            - GammaFunction.LogGamma(a, out _) - GammaFunction.LogGamma(b, out _)
            + ((a - 1) * term.Log) + ((b - 1) * Log(rest));
    }

    /// <summary>One parameter and its prior's two numbers going in, and the derivatives in each coming out.</summary>
    private struct Term
    {
        public T Value;
        public T Log;
        public T First;
        public T Second;
        public T ValueGradient;
        public T LogGradient;
        public T FirstGradient;
        public T SecondGradient;
    }
}
