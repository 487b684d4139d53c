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
