namespace IpmGpu.Cli;

/// <summary>Turns frequent reports of progress into an occasional line with the time remaining.</summary>
internal sealed class ProgressMeter(TimeProvider clock, TimeSpan interval)
{
    private static readonly TimeSpan ShortestEstimate = TimeSpan.FromSeconds(1);

    private string? currentStage;
    private long started;
    private long shown;
    private double firstFraction;
    private bool hasEstimate;

    /// <summary>The line to show, or null when it is too soon for another.</summary>
    public string? Update(string stage, double fraction, string detail)
    {
        long now = clock.GetTimestamp();
        bool isNew = stage != currentStage;
        if (isNew)
        {
            // A resumed stage starts part of the way through, so its rate is measured from there.
            (currentStage, started, firstFraction, hasEstimate) = (stage, now, fraction, false);
        }

        TimeSpan elapsed = clock.GetElapsedTime(started, now);
        bool canEstimate = elapsed >= ShortestEstimate && fraction > firstFraction && fraction < 1;
        if (!isNew && clock.GetElapsedTime(shown, now) < interval && (hasEstimate || !canEstimate))
        {
            return null;
        }

        (shown, hasEstimate) = (now, hasEstimate || canEstimate);
        string remaining = canEstimate
            ? $", about {Duration(elapsed.TotalSeconds * (1 - fraction) / (fraction - firstFraction))} left"
            : "";
        return $"{stage}: {Math.Floor(100 * fraction)}%{remaining}{(detail == "" ? "" : $" ({detail})")}";
    }

    private static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{Math.Ceiling(seconds)} s",
        < 6000 => $"{seconds / 60:F0} min",
        _ => $"{seconds / 3600:F1} h",
    };
}
