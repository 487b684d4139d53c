namespace IpmGpu.Inference.Diagnostics;

/// <summary>
/// One variable's posterior, bounded by its 2.5% and 97.5% quantiles. A diagnostic is NaN where it is undefined:
/// all three for a constant, and the tail's for a count that takes its highest value in more than 5% of the draws.
/// </summary>
internal sealed record VariableSummary(
    string Variable,
    double Mean,
    double Sd,
    double Lower,
    double Median,
    double Upper,
    double Rhat,
    double EssBulk,
    double EssTail);
