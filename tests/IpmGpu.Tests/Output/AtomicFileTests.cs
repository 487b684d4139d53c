using IpmGpu.Output;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Output;

public class AtomicFileTests
{
    [Fact]
    public void TheEarlierFileStaysUntilTheNewOneIsWhole()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("result.csv", "old");

        AtomicFile.WriteText(path, writer =>
        {
            writer.WriteLine("new");
            writer.Flush();
            Assert.Equal("old", File.ReadAllText(path));
        });

        Assert.Equal("new\n"u8, File.ReadAllBytes(path));
        Assert.Equal([path], Directory.GetFiles(folder.Root));
    }

    [Fact]
    public void AFailureLeavesNothing()
    {
        using var folder = new ScratchFolder();

        Assert.Throws<IOException>(() => AtomicFile.Write(folder["result.csv"], stream =>
        {
            stream.Write(new byte[1 << 20]);
            throw new IOException();
        }));

        Assert.Empty(Directory.GetFiles(folder.Root));
    }
}
