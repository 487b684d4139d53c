using System.Diagnostics;

namespace IpmGpu.Tests.Support;

internal sealed record Outcome(int ExitCode, string Output, string Errors);

/// <summary>A running program, which is killed if it outlives its test.</summary>
internal sealed class Tool : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(10);

    private readonly Process process;
    private readonly Task<string> output;
    private readonly Task<string> errors;

    public Tool(ProcessStartInfo start)
    {
        start.RedirectStandardOutput = start.RedirectStandardError = true;
        process = Process.Start(start)!;
        output = ReadAll(process.StandardOutput);
        errors = ReadAll(process.StandardError);
    }

    public int Id => process.Id;

    public bool HasExited => process.HasExited;

    /// <summary>Runs a program to its end. Skips the calling test when the program is not installed.</summary>
    public static Outcome Run(string program, params IEnumerable<string> arguments)
    {
        Require(program);
        using var tool = new Tool(new ProcessStartInfo(program, arguments));
        return tool.Wait();
    }

    /// <summary>What a program prints, when it must succeed.</summary>
    public static string Output(string program, params IEnumerable<string> arguments)
    {
        Outcome outcome = Run(program, arguments);
        Assert.True(outcome.ExitCode == 0, $"{program} failed: {outcome.Errors}");
        return outcome.Output;
    }

    public static void Require(string program) => Skip.IfNot(
        (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, program))
            .Any(path => File.Exists(path) || File.Exists(path + ".exe")),
        $"{program} is not installed.");

    public Outcome Wait()
    {
        Assert.True(process.WaitForExit(Patience), $"{process.StartInfo.FileName} did not end.");
        return new(process.ExitCode, output.Result, errors.Result);
    }

    public void Dispose()
    {
        process.Kill(entireProcessTree: true);
        process.Dispose();
    }

    // On threads of their own, because blocked tests can leave the pool with none.
    private static Task<string> ReadAll(StreamReader reader) => Task.Factory.StartNew(
        reader.ReadToEnd, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
