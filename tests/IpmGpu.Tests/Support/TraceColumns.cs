using IpmGpu.Inference.Sampling;

namespace IpmGpu.Tests.Support;

internal static class TraceColumns
{
    /// <summary>The draws of one reported value.</summary>
    public static double[] Column(this Trace trace, int reported) =>
        trace.Columns([new("", VariableRole.Sampled, reported)])[0];
}
