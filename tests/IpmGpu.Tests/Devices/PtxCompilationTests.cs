using System.Collections.Concurrent;
using System.Text.RegularExpressions;
using ILGPU;
using IpmGpu.Devices;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Devices;

public partial class PtxCompilationTests
{
    private const string Unresolved = ".extern .func";

    private static readonly string[] Architectures = ["sm_75", "sm_80", "sm_86", "sm_89", "sm_90", "sm_100", "sm_120"];

    private static readonly ConcurrentDictionary<(string, Precision), string> Compiled = [];

    public static TheoryData<string> KernelNames => [.. Ptx.Kernels.Keys];

    [Theory]
    [MemberData(nameof(KernelNames))]
    public void EveryKernelCompilesWithNothingUnresolvedAndNoCordic(string name)
    {
        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            string ptx = Compile(name, precision);

            Assert.Contains(".entry", ptx);
            Assert.DoesNotContain(Unresolved, ptx);
            Assert.DoesNotMatch(Cordic(), ptx);
            Assert.DoesNotMatch(ConvertedBool(), ptx);
        }
    }

    [SkippableTheory]
    [MemberData(nameof(KernelNames))]
    public void NvidiasAssemblerTakesEveryKernel(string name)
    {
        Tool.Require("ptxas");
        foreach (Precision precision in Enum.GetValues<Precision>())
        {
            // More registers would leave fewer threads resident than the launch bounds ask for.
            Assert.All(Architectures, architecture =>
                Assert.InRange(Ptx.Assemble(Compile(name, precision), architecture).Registers, 1, 128));
        }
    }

    [SkippableFact]
    public void TheAssemblerRefusesAnUnresolvedCall()
    {
        Tool.Require("ptxas");

        Assert.Throws<InvalidOperationException>(() => Ptx.Assemble(Compile(CubeRoot), "sm_75"));
    }

    [Fact]
    public void AnUnresolvedCallIsCaught() => Assert.Contains(Unresolved, Compile(CubeRoot));

    [Fact]
    public void CordicRoutinesAreCaught() =>
        Assert.All([Compile(Exponential), Compile(Logarithm), Compile(Sine)], ptx => Assert.Matches(Cordic(), ptx));

    [Fact]
    public void AConvertedBoolIsCaught() => Assert.Matches(ConvertedBool(), Compile(Indicator));

    /// <summary>The routines are known by the names of their inner steps.</summary>
    [GeneratedRegex("(Rotate|Vector)(Hyperbolic)?Iteration")]
    private static partial Regex Cordic();

    /// <summary>ILGPU converts true to the smallest subnormal number instead of 1.</summary>
    [GeneratedRegex(@"\b0(d0{15}|f0{7})1\b")]
    private static partial Regex ConvertedBool();

    private static string Compile(string name, Precision precision) =>
        Compiled.GetOrAdd((name, precision), _ => Ptx.Of(Ptx.Kernels[name], precision));

    private static string Compile(Action<int, ArrayView<double>> kernel) => Ptx.Of(kernel.Method);

    private static void CubeRoot(int i, ArrayView<double> values) => values[i] = Math.Cbrt(values[i]);

    private static void Exponential(int i, ArrayView<double> values) => values[i] = Math.Exp(values[i]);

    private static void Logarithm(int i, ArrayView<double> values) => values[i] = Math.Log(values[i]);

    private static void Sine(int i, ArrayView<double> values) => values[i] = Math.Sin(values[i]);

    private static void Indicator(int i, ArrayView<double> values) => values[i] = values[i] > 2 ? 1 : 0;
}
