using IpmGpu.Cli;
using IpmGpu.Tables;

namespace IpmGpu.Tests.Cli;

/// <summary>The values in the copies are also checked by an independent reader, in tests/system.</summary>
public class FormatOptionTests
{
    [Fact]
    public void CopiesCanBeAddedToFinishedResultsAndGoWhenTheirSourceIsReplaced()
    {
        using var site = new SiteOnDisk();
        site.Expect(ExitCode.Done, "forecast", "--format parquet");
        DateTime written = File.GetLastWriteTimeUtc(site.Folder["out/forecast.arrow"]);

        site.Expect(ExitCode.Done, "forecast", "--resume --format csv");

        Assert.Equal(written, File.GetLastWriteTimeUtc(site.Folder["out/forecast.arrow"]));
        Assert.Contains("forecast.parquet", site.FileNames());
        string[] columns = ["draw", "effort", "abundance[12]", "total", "catch"];
        Assert.Equal(
            NumericTable.Read(site.Folder["out/forecast.arrow"]).Columns(columns),
            NumericTable.Read(site.Folder["out/forecast.csv"]).Columns(columns));

        site.Expect(ExitCode.Done, "forecast", "--force --seed 2");

        Assert.Empty(site.FileNames().Intersect(["forecast.csv", "forecast.parquet"]));
    }

    [Fact]
    public void TheCopiesOfShardsAreADatasetOfTheirOwn()
    {
        using var site = new SiteOnDisk();
        site.Expect(ExitCode.Done, "forecast", "--shard 1/1");

        Assert.Equal(0, SiteOnDisk.Ipmgpu("merge", site.Folder["out"], "--format", "csv").ExitCode);

        Assert.Equal(["part-0001-of-0001.arrow"], site.FileNames("out/forecast-parts"));
        Assert.Equal(["part-0001-of-0001.csv"], site.FileNames("out/forecast-parts-csv"));
        site.Expect(ExitCode.Done, "forecast", "--shard 1/1 --seed 2 --force");
        Assert.Equal(0, SiteOnDisk.Ipmgpu("merge", site.Folder["out"]).ExitCode);
        Assert.Empty(site.FileNames("out/forecast-parts-csv"));
    }

    [Fact]
    public void TheUsersOwnFilesAreLeftAlone()
    {
        using var site = new SiteOnDisk();
        Directory.CreateDirectory(site.Folder["out"]);
        site.Folder.Write("out/forecast.csv", "mine");
        site.Folder.Write("out/a.arrow", "not even Arrow, but long enough to seem to have a footer");
        site.Folder.Write("out/b.arrow", "");

        Assert.Contains("forecast.csv is not a result", site.Expect(ExitCode.BadInput, "forecast", "--format csv"));
        site.Expect(ExitCode.Done, "forecast", "--force --format parquet");

        Assert.Equal("mine", File.ReadAllText(site.Folder["out/forecast.csv"]));
        Assert.Equal(["forecast.parquet"], site.FileNames().Where(name => Path.GetExtension(name) == ".parquet"));
    }
}
