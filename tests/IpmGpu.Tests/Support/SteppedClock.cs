namespace IpmGpu.Tests.Support;

/// <summary>A clock that moves only when told to, or by a set step each time it is read.</summary>
internal sealed class SteppedClock : TimeProvider
{
    public double Seconds { get; set; }

    public double StepSeconds { get; set; }

    public override long TimestampFrequency => 1000;

    public override long GetTimestamp() => (long)Math.Round((Seconds += StepSeconds) * TimestampFrequency);
}
