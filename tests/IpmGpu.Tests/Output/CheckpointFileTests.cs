using IpmGpu.Output;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Output;

public sealed class CheckpointFileTests : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly SteppedClock clock = new();

    private string Path => folder["fit.checkpoint"];

    public void Dispose() => folder.Dispose();

    [Fact]
    public void TheLatestStateComesBack()
    {
        Assert.Null(Open().Load());

        Open().Save(stream => stream.Write([1, 2, 3, 4]));
        Open().Save(stream => stream.Write([5, 6]));

        Assert.Equal([5, 6], Open().Load());
    }

    [Fact]
    public void AnyChangedByteOrLostEndIsRefused()
    {
        Open().Save(stream => stream.Write([1, 2, 3, 4]));
        byte[] whole = File.ReadAllBytes(Path);

        for (int at = 0; at < whole.Length; at++)
        {
            byte[] flipped = [.. whole[..at], (byte)(whole[at] ^ 1), .. whole[(at + 1)..]];
            foreach (byte[] damaged in (byte[][])[whole[..at], flipped])
            {
                File.WriteAllBytes(Path, damaged);
                Assert.Contains("damaged", Assert.Throws<InputException>(Open().Load).Message);
            }
        }
    }

    [Theory]
    [InlineData(0.01, 10)]
    [InlineData(2, 80)]
    public void TheNextSaveIsDueAfterTheIntervalOrLaterIfSavingIsSlow(double saveSeconds, double waitSeconds)
    {
        CheckpointFile file = Open();
        clock.StepSeconds = saveSeconds;
        file.Save(stream => stream.Write([1]));
        clock.StepSeconds = 0;

        clock.Seconds += waitSeconds - 0.1;
        Assert.False(file.IsDue);
        clock.Seconds += 0.2;
        Assert.True(file.IsDue);
    }

    private CheckpointFile Open() => new(Path, TimeSpan.FromSeconds(10), clock);
}
