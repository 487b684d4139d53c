using IpmGpu.Removal.Data;

namespace IpmGpu.Removal.Simulation;

/// <summary>Simulated data, and what made them.</summary>
/// <param name="Data">The design, with catches, recaptures and known removals.</param>
/// <param name="Truth">Parameters, survivors, adults and final abundances, named as in a posterior.</param>
internal sealed record SimulatedSite(SiteData Data, IReadOnlyDictionary<string, double> Truth);

/// <summary>
/// A rule for known removals: in one period, each animal that escaped the traps may be found by hand.
/// </summary>
/// <param name="Year">From 0.</param>
/// <param name="Period">From 0.</param>
/// <param name="Chances">Of being found, by size class.</param>
internal sealed record HandSearch(int Year, int Period, IReadOnlyList<double> Chances);
