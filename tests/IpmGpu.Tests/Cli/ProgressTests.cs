using IpmGpu.Cli;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Cli;

public class ProgressTests
{
    [Fact]
    public void TimeRemainingFollowsTheRateSinceTheStageBeganOrResumed()
    {
        var clock = new SteppedClock();
        var meter = new ProgressMeter(clock, TimeSpan.FromSeconds(10));
        string? At(double seconds, string stage, double fraction, string detail = "")
        {
            clock.Seconds = seconds;
            return meter.Update(stage, fraction, detail);
        }

        Assert.Equal("tuning: 50%", At(0, "tuning", 0.5));
        Assert.Null(At(0.5, "tuning", 0.51));
        Assert.Equal("tuning: 62%, about 12 s left", At(4, "tuning", 0.625));
        Assert.Null(At(8, "tuning", 0.75));
        Assert.Equal("sampling: 0%", At(9, "sampling", 0));
        Assert.Equal("sampling: 10%, about 9 min left (ESS 40)", At(69, "sampling", 0.1, "ESS 40"));
        Assert.Equal("sampling: 1%, about 2.5 h left", At(99, "sampling", 0.01));
    }

    [Theory]
    [InlineData(false, "tuning: 0%\nwarning: look\n")]
    [InlineData(true, "\rtuning: 0%\r          \rwarning: look\n")]
    public void OnlyAScreenHasItsLineRedrawn(bool isInteractive, string expected)
    {
        using var errors = new StringWriter { NewLine = "\n" };
        var terminal = new Terminal(TextWriter.Null, errors, isInteractive, CancellationToken.None);

        terminal.Progress("tuning", 0, "");
        terminal.Warning("look");

        Assert.Equal(expected, errors.ToString());
    }
}
