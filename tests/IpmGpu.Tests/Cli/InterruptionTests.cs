using System.Diagnostics;
using IpmGpu.Cli;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Cli;

/// <summary>Stops real processes. Each waits for a sign of progress, never for a length of time.</summary>
public sealed class InterruptionTests : IDisposable
{
    private const string LongFit = "--iterations 400 --threads 1";
    private const string EndlessFit = "--iterations 100000000 --threads 1";
    private const string LongForecast = "--draws 100 --replicates 200 --threads 1";

    private readonly SiteOnDisk site = new();

    public void Dispose() => site.Dispose();

    [SkippableFact]
    public void AFolderIsLockedForAsLongAsItsRunLives()
    {
        using Tool endless = Start("fit", EndlessFit);
        endless.WaitUntil(() => endless.Errors.Contains("tuning:"));

        Assert.Contains("another run is using this folder", site.Expect(ExitCode.BadInput, "forecast", "--force"));
        Signal(endless, "KILL");
        site.Expect(ExitCode.Done, "forecast");
    }

    [SkippableFact]
    public void AFitStoppedThreeWaysEndsAsAnUnbrokenOne()
    {
        site.Edit("scenario.toml", "[fit]", "[fit]\nmin_ess = 1e9");
        using (Tool first = Start("run", EndlessFit))
        {
            first.WaitUntil(() => first.Errors.Contains("tuning:"));
            AssertStoppedGently(Signal(first, "INT"));
        }

        using (Tool second = Start("run", $"{EndlessFit} --resume --checkpoint-seconds 0"))
        {
            second.WaitUntil(() => second.Errors.Contains("sampling:"));
            DateTime saved = File.GetLastWriteTimeUtc(site.Folder["out/fit.checkpoint"]);
            second.WaitUntil(() => File.GetLastWriteTimeUtc(site.Folder["out/fit.checkpoint"]) > saved);
            Assert.Equal(137, Signal(second, "KILL").ExitCode);
        }

        using (Tool third = Start("run", $"{EndlessFit} --resume"))
        {
            third.WaitUntil(() => third.Errors.Contains("sampling:"));
            AssertStoppedGently(Signal(third, "TERM"));
            Assert.DoesNotContain("tuning:", third.Errors);
        }

        Assert.Equal(["fit.checkpoint"], site.FileNames());

        // How far it got depends on the disk's speed. A fit that is past its length just writes its results.
        site.Expect(ExitCode.NotConverged, "fit", "--iterations 50 --resume");
        int reached = (int)site.Record()["fit"]!["sampler"]!["iterations"]!;
        AssertResumesToUnbroken(ExitCode.NotConverged, "run", $"--iterations {reached + 50}");
    }

    [SkippableFact]
    public void AForecastStoppedTwoWaysEndsAsAnUnbrokenOne()
    {
        foreach (string signal in (string[])["KILL", "INT"])
        {
            // The first entry after the header records the first finished page.
            long recorded = Math.Max(sizeof(ulong), LengthOf("out/forecast.progress"));
            using Tool run = Start("forecast", $"{LongForecast} --resume");
            run.WaitUntil(() => LengthOf("out/forecast.progress") > recorded);

            Assert.Equal(signal == "KILL" ? 137 : 1, Signal(run, signal).ExitCode);
            Assert.Empty(site.FileNames().Intersect(["forecast.arrow", "forecast-summary.csv", "run.json"]));
        }

        AssertResumesToUnbroken(ExitCode.Done, "forecast", LongForecast);
        Assert.NotEqual(0, (long)site.Record()["forecast"]!["trajectories_resumed"]!);
    }

    [SkippableTheory]
    [InlineData("fit", LongFit + " --checkpoint-seconds 0", 600, "fit.checkpoint", 3)]
    [InlineData("forecast", LongForecast, 10_000, "forecast.progress", 0)]
    public void AFailedWriteGivesAPlainMessageAndCanBeResumed(
        string verb, string options, int kibibytes, string kept, int code)
    {
        using (Tool run = Start(verb, options, $"ulimit -f {kibibytes}"))
        {
            Outcome outcome = run.Wait();
            Assert.Equal(1, outcome.ExitCode);
            Assert.Matches("Writing to .* failed: .*\nOnce there is room, .*--resume.*\n$", outcome.Errors);
        }

        Assert.Equal([kept], site.FileNames().Where(name => !name.EndsWith(".partial", StringComparison.Ordinal)));
        AssertResumesToUnbroken((ExitCode)code, verb, options);
    }

    private static Outcome Signal(Tool run, string signal)
    {
        Tool.Output("bash", "-c", $"kill -{signal} {run.Id}");
        return run.Wait();
    }

    private static void AssertStoppedGently(Outcome outcome)
    {
        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches("ipmgpu: Stopped.*--resume.*\n$", outcome.Errors);
    }

    private long LengthOf(string file) => new FileInfo(site.Folder[file]) is { Exists: true } info ? info.Length : 0;

    private void AssertResumesToUnbroken(ExitCode code, string verb, string options)
    {
        site.Expect(code, verb, $"{options} --resume");
        site.Expect(code, verb, options, into: "unbroken");
        site.AssertSameResults("unbroken", "out");
    }

    private Tool Start(string verb, string options, string limit = "")
    {
        Skip.IfNot(OperatingSystem.IsLinux(), "Signals and limits are sent in Linux's way.");

        // A job that a script started in the background would inherit a deafness to Ctrl-C.
        string script = $"{limit}\nexec env --default-signal=INT dotnet \"$@\"";
        string[] command = [SiteOnDisk.Program, .. site.Command(verb, options)];
        var start = new ProcessStartInfo("bash", ["-c", script, "bash", .. command]);

        // Otherwise the runtime keeps its compiled code in a file, which the limit would stop too.
        start.Environment["DOTNET_EnableWriteXorExecute"] = "0";
        return new Tool(start);
    }
}
