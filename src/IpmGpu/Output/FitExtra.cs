using IpmGpu.Inference;

namespace IpmGpu.Output;

/// <summary>Files that a model derives from its posterior at the end of every fit.</summary>
/// <param name="Names">All that it can write.</param>
/// <param name="Write">Returns those that it did.</param>
internal sealed record FitExtra(
    IReadOnlyList<string> Names, Func<Draws, OutputFolder, Provenance, IReadOnlyList<string>> Write);
