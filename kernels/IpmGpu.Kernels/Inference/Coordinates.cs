using System.Runtime.CompilerServices;
using IpmGpu.Kernels.Execution;
using static IpmGpu.Kernels.Maths.Elementary;

namespace IpmGpu.Kernels.Inference;

/// <summary>The map from the sampler's unbounded coordinates to parameter values: a link, then the bounds.</summary>
internal static unsafe class Coordinates<T>
    where T : unmanaged, ILanes<T>
{
    /// <summary>
    /// Sets every parameter's value and log, clears its derivatives, and returns the log Jacobian. A group shares out
    /// the parameters without a link. The others wait for their parents, so one thread takes them in order.
    /// </summary>
    [MethodImpl(Inline.Never)]
    public static T ToValues(in KernelContext<T> work, in ParameterTable table, ScratchSpan<T> position)
    {
        table.ValueGradients(work).Fill(0, 2 * table.Count);
        T logJacobian = 0;
        for (int i = Group<T>.Rank; i < table.Count; i += Group<T>.Size)
        {
            logJacobian += IsLinked(work, table, i) ? 0 : SetValue(work, table, i, position);
        }

        Group<T>.Barrier();
        for (int i = 0; Group<T>.IsFirst && i < table.Related; i++)
        {
            logJacobian += IsLinked(work, table, i) ? SetValue(work, table, i, position) : 0;
        }

        return Group<T>.Sum(work, logJacobian);
    }

    /// <summary>Turns the derivatives, with the Jacobian's, into a gradient. A barrier must follow.</summary>
    [MethodImpl(Inline.Never)]
    public static void ToGradient(
        in KernelContext<T> work, in ParameterTable table, ScratchSpan<T> position, ScratchSpan<T> gradient)
    {
        Group<T>.Barrier();
        for (int i = table.Related - 1; Group<T>.IsFirst && i >= 0; i--)
        {
            if (IsLinked(work, table, i))
            {
                SetGradient(work, table, i, position, gradient);
            }
        }

        Group<T>.Barrier();
        for (int i = Group<T>.Rank; i < table.Count; i += Group<T>.Size)
        {
            if (!IsLinked(work, table, i))
            {
                SetGradient(work, table, i, position, gradient);
            }
        }
    }

    [MethodImpl(Inline.Always)]
    private static bool IsLinked(in KernelContext<T> work, in ParameterTable table, int i) =>
        (CoordinateLink)table.Integers(work, i)[ParameterTable.Link] != CoordinateLink.None;

    [MethodImpl(Inline.Never)]
    private static T SetValue(in KernelContext<T> work, in ParameterTable table, int i, ScratchSpan<T> position)
    {
        ScratchSpan<T> values = table.Values(work), logs = table.Logs(work);
        int coordinate = table.Integers(work, i)[ParameterTable.Coordinate];
        if (coordinate < 0)
        {
            values[i] = table.Constants(work, i)[ParameterTable.First];
            logs[i] = Log(values[i]);
            return 0;
        }

        T linked = Linked(work, table, i, position[coordinate], out T logStretch);
        return logStretch + Bound(work, table, i, linked);
    }

    [MethodImpl(Inline.Never)]
    private static void SetGradient(
        in KernelContext<T> work, in ParameterTable table, int i, ScratchSpan<T> position, ScratchSpan<T> gradient)
    {
        int coordinate = table.Integers(work, i)[ParameterTable.Coordinate];
        if (coordinate >= 0)
        {
            gradient[coordinate] = LinkGradient(work, table, i, position[coordinate], BoundGradient(work, table, i));
        }
    }

    [MethodImpl(Inline.Never)]
    private static T Linked(in KernelContext<T> work, in ParameterTable table, int i, T coordinate, out T logStretch)
    {
        int* fields = table.Integers(work, i);
        var link = (CoordinateLink)fields[ParameterTable.Link];
        logStretch = 0;
        if (link == CoordinateLink.None)
        {
            return coordinate;
        }

        if (link == CoordinateLink.Spread)
        {
            T spread = Spread(work, table, i, out _);
            logStretch = Log(spread);
            return T.MulAdd(spread, coordinate, table.Values(work)[fields[ParameterTable.FirstParent]]);
        }

        if (link == CoordinateLink.Rate)
        {
            return coordinate + table.Logs(work)[fields[ParameterTable.LinkedShape]];
        }

        // Near zero a gamma's value^shape is uniform, so far below the knee the coordinate is exponential at any shape.
        T shape = table.Values(work)[fields[ParameterTable.LinkedShape]];
        T linked = MemberLog(work, table, i, coordinate, shape, out T slope, out _);
        logStretch = Log(slope * (1 + (Logistic(-coordinate) / shape)));
        return linked;
    }

    [MethodImpl(Inline.Never)]
    private static T LinkGradient(in KernelContext<T> work, in ParameterTable table, int i, T coordinate, T derivative)
    {
        int* fields = table.Integers(work, i);
        var link = (CoordinateLink)fields[ParameterTable.Link];
        if (link == CoordinateLink.None)
        {
            return derivative;
        }

        if (link == CoordinateLink.Spread)
        {
            ScratchSpan<T> meanGradient = table.ValueGradients(work) + fields[ParameterTable.FirstParent];
            ScratchSpan<T> logSdGradient = table.LogGradients(work) + fields[ParameterTable.SecondParent];
            T byCoordinate = derivative * Spread(work, table, i, out T elasticity);
            meanGradient[0] += derivative;
            logSdGradient[0] += elasticity * T.MulAdd(byCoordinate, coordinate, 1);
            return byCoordinate;
        }

        ScratchSpan<T> logShapeGradient = table.LogGradients(work) + fields[ParameterTable.LinkedShape];
        if (link == CoordinateLink.Rate)
        {
            logShapeGradient[0] += derivative;
            return derivative;
        }

        T shape = table.Values(work)[fields[ParameterTable.LinkedShape]];
        MemberLog(work, table, i, coordinate, shape, out T slope, out T logSlopeGradient);
        derivative = T.MulAdd(derivative, slope, logSlopeGradient);
        T below = Logistic(-coordinate), extra = below / shape, stretch = 1 + extra;
        logShapeGradient[0] += (derivative * Softplus(-coordinate) / shape) - (extra / stretch);
        return (derivative * stretch) - (extra * (1 - below) / stretch);
    }

    /// <summary>A member's log: that of ceiling * log(1 + v / ceiling), where v is its value without one.</summary>
    /// <param name="slope">The derivative in log v.</param>
    /// <param name="logSlopeGradient">The derivative of the slope's log in log v.</param>
    [MethodImpl(Inline.Never)]
    private static T MemberLog(
        in KernelContext<T> work, in ParameterTable table, int i, T coordinate, T shape, out T slope,
        out T logSlopeGradient)
    {
        // This far below the ceiling it has no effect in double precision.
        const double Remote = -40;
        double* constants = table.Constants(work, i);
        T log = constants[ParameterTable.LogKnee] + coordinate - (Softplus(-coordinate) / shape);
        T excess = T.Max(log - constants[ParameterTable.LogCeiling], Remote);
        T share = Logistic(excess), bent = Softplus(excess);
        slope = share / bent;
        logSlopeGradient = 1 - share - slope;
        return log + (Log(bent) - excess);
    }

    /// <param name="elasticity">
    /// The derivative of the spread's log in the log of the parents' standard deviation.
    /// </param>
    [MethodImpl(Inline.Never)]
    private static T Spread(in KernelContext<T> work, in ParameterTable table, int i, out T elasticity)
    {
        T sd = table.Values(work)[table.Integers(work, i)[ParameterTable.SecondParent]];
        T ratio = sd * Exp<T>(-table.Constants(work, i)[ParameterTable.LogKnee]);
        elasticity = 1 / T.MulAdd(ratio, ratio, 1);
        return sd * T.Sqrt(elasticity);
    }

    [MethodImpl(Inline.Never)]
    private static T Bound(in KernelContext<T> work, in ParameterTable table, int i, T linked)
    {
        var bounds = (Bounds)table.Integers(work, i)[ParameterTable.Bounds];
        ScratchSpan<T> values = table.Values(work), logs = table.Logs(work);
        double* limits = table.Constants(work, i);
        if (bounds == Bounds.None)
        {
            // Only a normal prior has no bounds, and the coordinate is its score.
            values[i] = T.MulAdd(linked, limits[ParameterTable.Second], limits[ParameterTable.First]);
            logs[i] = 0;
            return 0;
        }

        double lower = limits[ParameterTable.Lower];
        T logExcess = linked, logRoom = 0;
        if (bounds == Bounds.Both)
        {
            T shortfall = Softplus(-linked);
            logExcess = Log<T>(limits[ParameterTable.Upper] - lower) - shortfall;
            logRoom = -shortfall - linked;
        }

        values[i] = lower + Exp(logExcess);
        logs[i] = lower == 0 ? logExcess : Log(values[i]);
        return Priors<T>.IsOfLog(work, table, i) ? logRoom : logRoom + logExcess;
    }

    [MethodImpl(Inline.Never)]
    private static T BoundGradient(in KernelContext<T> work, in ParameterTable table, int i)
    {
        var bounds = (Bounds)table.Integers(work, i)[ParameterTable.Bounds];
        T valueGradient = table.ValueGradients(work)[i], logGradient = table.LogGradients(work)[i];
        double* limits = table.Constants(work, i);
        if (bounds == Bounds.None)
        {
            return valueGradient * limits[ParameterTable.Second];
        }

        double lower = limits[ParameterTable.Lower];
        T value = table.Values(work)[i], excess = value - lower;
        T logExcessGradient = (valueGradient * excess) + (lower > 0 ? logGradient * excess / value : logGradient);
        logExcessGradient += Priors<T>.IsOfLog(work, table, i) ? 0.0 : 1.0;
        if (bounds == Bounds.Lower)
        {
            return logExcessGradient;
        }

        T share = excess / (limits[ParameterTable.Upper] - lower);
        return (logExcessGradient * (1 - share)) - share;
    }
}
