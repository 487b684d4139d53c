using IpmGpu.Inference.Diagnostics;

namespace IpmGpu.Inference;

/// <summary>A finished fit.</summary>
/// <param name="Draws">One chain for each ladder.</param>
/// <param name="Summaries">One for each variable of the draws.</param>
/// <param name="Sampler">How the sampler was tuned and how it fared.</param>
/// <param name="Converged">Whether every variable that is judged met the stopping rule.</param>
/// <param name="Verdict">The same in plain words.</param>
/// <param name="Warnings">Priors that bind, or that the data did not move.</param>
internal sealed record FitResult(
    Draws Draws,
    IReadOnlyList<VariableSummary> Summaries,
    SamplerReport Sampler,
    bool Converged,
    string Verdict,
    IReadOnlyList<string> Warnings);
