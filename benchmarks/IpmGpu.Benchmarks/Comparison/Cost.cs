using System.Diagnostics;
using System.Runtime.InteropServices;
using MathNet.Numerics.Statistics;

namespace IpmGpu.Benchmarks.Comparison;

/// <summary>What a whole process took, from its start to its end, on Linux.</summary>
internal sealed unsafe partial record Cost(double CpuSeconds, double Seconds, double PeakMegabytes, string Errors = "")
{
    public static Cost Of(string program, params IEnumerable<string> arguments)
    {
        double cpuBefore = ChildrenCpuSeconds(), peak = 0;
        var clock = Stopwatch.StartNew();
        using var process = Process.Start(
            new ProcessStartInfo(program, arguments) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), errors = process.StandardError.ReadToEndAsync();
        while (!process.WaitForExit(TimeSpan.FromMilliseconds(100)))
        {
            peak = Math.Max(peak, HighWaterMegabytes(process));
        }

        var cost = new Cost(ChildrenCpuSeconds() - cpuBefore, clock.Elapsed.TotalSeconds, peak, errors.Result);
        output.Wait();

        // Exit status 3 is a fit that was cut short.
        return process.ExitCode is 0 or 3 ? cost : throw new InputException($"{program} failed: {cost.Errors}");
    }

    /// <summary>Measures each in turn, round after round, so that a busy spell falls on all alike.</summary>
    public static Cost[] Medians(int repeats, params Func<Cost>[] runs)
    {
        Cost[][] rounds = [.. Enumerable.Range(0, repeats).Select(_ => Array.ConvertAll(runs, run => run()))];
        double Median(int run, Func<Cost, double> figure) => rounds.Select(round => figure(round[run])).Median();
        return [.. runs.Select((_, i) =>
            new Cost(Median(i, c => c.CpuSeconds), Median(i, c => c.Seconds), Median(i, c => c.PeakMegabytes)))];
    }

    private static double HighWaterMegabytes(Process process)
    {
        try
        {
            process.Refresh();
            return process.PeakWorkingSet64 / 1e6;
        }
        catch (InvalidOperationException)
        {
            // It has just ended.
            return 0;
        }
    }

    /// <summary>User and system time of all ended children. .NET cannot give a process's once it has ended.</summary>
    private static double ChildrenCpuSeconds()
    {
        const int Children = -1, UsageFields = 18;
        long* usage = stackalloc long[UsageFields];
        return GetUsage(Children, usage) == 0
            ? usage[0] + usage[2] + ((usage[1] + usage[3]) / 1e6)
            : throw new InvalidOperationException("getrusage failed.");
    }

    [LibraryImport("libc", EntryPoint = "getrusage")]
    private static partial int GetUsage(int who, long* usage);
}
