using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Inference.Hamiltonian;
using IpmGpu.Kernels.Inference;
using IpmGpu.Models.Removal.Data;
using IpmGpu.Models.Removal.Field.Fitting;
using IpmGpu.Models.Removal.Field.Parameters;
using IpmGpu.Tables;
using IpmGpu.Tests.Support;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace IpmGpu.Tests.Models.Removal.Field;

public sealed class FieldDensityTests
{
    [SkippableTheory]
    [InlineData("drayton")]
    [InlineData("bc-inlets")]
    [InlineData("makah-rivers")]
    public void TheTermsEqualTheReferenceValues(string name)
    {
        var replay = new FieldReplay(VariedProgramme.Real(name));
        var points = NumericTable.Read(Locations.InReference($"reference/field/{name}-points.csv"));
        var expected = NumericTable.Read(Locations.InReference($"reference/field/{name}-density.csv"));

        FieldDensity[] found =
            replay.Terms(new(replay.Columns, 1, points.Columns(replay.Columns)), VariedProgramme.Cpu());

        Assert.Equal(expected.Rows, found.Length);
        foreach ((int row, FieldDensity terms) in found.Index())
        {
            Assert.Equal(expected.Column("catch")[row], terms.Catch, 1e-6);
            Assert.Equal(expected.Column("allocation")[row], terms.Allocation, 1e-6);
            Assert.Equal(expected.Column("sizes")[row], terms.Sizes, 1e-6);
            Assert.Equal(expected.Column("marks")[row], terms.Marks, 1e-6);
            Assert.Equal(expected.Column("deviations")[row], terms.Deviations, 1e-6);
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("recruits_site_sd = 0\nmortality_size = 'gamma(2, 1)'\n[weights]\ncatch = 0.5\nmarks = 2")]
    public void TheGradientMatchesDifferencesOfTheDensity(string more) =>
        AssertGradient(FieldFit.ProblemOf(VariedProgramme.Model(more), [0..1, 1..4]).Problem);

    [SkippableFact]
    public void TheGradientMatchesDifferencesOnRealData() =>
        AssertGradient(FieldFit.ProblemOf(VariedProgramme.Real("drayton")).Problem);

    [Fact]
    public void SinglePrecisionGivesNearlyTheSameGradient()
    {
        SmoothProblem problem = FieldFit.ProblemOf(VariedProgramme.Model()).Problem;
        double[][] point = [Near(problem)];
        using PartChains single = Open(problem, 1, Precision.Single), exact = Open(problem, 1, Precision.Double);

        Assert.All(
            exact.GradientsAt(point)[0].Zip(single.GradientsAt(point)[0]),
            pair => Assert.Equal(pair.First, pair.Second, 0.01 * (1 + Math.Abs(pair.First))));
    }

    [Fact]
    public void SharingTheSitesAmongPartsChangesNeitherDensityNorGradient()
    {
        FieldModel model = VariedProgramme.Model();
        SmoothProblem whole = FieldFit.ProblemOf(model, [0..4]).Problem;
        double[][] point = [Near(whole)];
        using PartChains one = Open(whole, 1, Precision.Double);
        using PartChains three = Open(FieldFit.ProblemOf(model, [0..1, 1..3, 3..4]).Problem, 1, Precision.Double);

        Assert.Equal(Evaluate(one, point)[0].LogDensity, Evaluate(three, point)[0].LogDensity, 1e-9);
        Assert.All(
            one.GradientsAt(point)[0].Zip(three.GradientsAt(point)[0]),
            pair => Assert.Equal(pair.First, pair.Second, 1e-8));
    }

    [Fact]
    public void TheRatesOfALargeProgrammeAreItsMortalitiesAndAreas()
    {
        const int Sites = 70;
        var data = new ProgrammeData
        {
            FirstYear = 1,
            Years = 3,
            Sites = [.. Enumerable.Range(0, Sites).Select(site => new TrappingSite($"s{site}"))],
            Sets = [.. Enumerable.Range(0, Sites).Select(site => new ProgrammeSet(site, 0, 0, 0, 10, 3))],
        };
        var (problem, variables) = FieldFit.ProblemOf(new(VariedProgramme.SettingsOf("[gear.Fukui]"), data));
        using PartChains chains = Open(problem, 1, Precision.Double);
        double[] point = Near(problem), report = Evaluate(chains, [point])[0].Report();

        string[] names = ["mortality_base", "mortality_size", .. data.Sites.Select(s => $"effective_area[{s.Name}]")];
        Assert.Equal(
            names.Select(name => Math.Log(report[variables.Single(variable => variable.Name == name).First])),
            problem.Rates.Select(rate => point[rate.Coordinate]),
            (x, y) => Math.Abs(x - y) < 1e-12);
    }

    [Fact]
    public void NewShearsMoveTheCoordinatesButNotThePoint()
    {
        SmoothProblem problem = FieldFit.ProblemOf(VariedProgramme.Model(), [0..1, 1..4]).Problem;
        double[] point = Near(problem);
        using PartChains chains = Open(problem, 1, Precision.Double);
        Proposal before = Evaluate(chains, [point])[0];

        chains.SetMetric(Sheared(problem));

        Proposal after = Evaluate(chains, chains.Positions)[0];
        Assert.InRange(MathNet.Numerics.Distance.Euclidean(point, chains.Positions[0]), 0.01, 10);
        Assert.Equal(before.LogDensity, after.LogDensity, 1e-8);
        Assert.Equal(before.Report(), after.Report(), (x, y) => Math.Abs(x - y) <= 1e-10 * (1 + Math.Abs(x)));
    }

    /// <summary>The Jacobian comes from differences of the reported values, not from the kernel.</summary>
    [Fact]
    public void TheSamplersDensityIsTheNaturalOneTimesItsJacobian()
    {
        const double Step = 1e-6;
        FieldModel model = VariedProgramme.Model();
        var (problem, variables) = FieldFit.ProblemOf(model, [0..2, 2..4]);
        var replay = new FieldReplay(model);
        int[] places = [.. replay.Columns.Select(name => variables.Single(variable => variable.Name == name).First)];
        using PartChains chains = Open(problem, 2 * places.Length, Precision.Double);

        double Offset(int seed)
        {
            double[] point = Near(problem, seed);
            double[][] around = [.. Evaluate(chains, Around(point, Step)).Select(proposal => proposal.Report())];
            double[] pivots = CreateMatrix.Dense<double>(places.Length, places.Length, (i, j) =>
                (around[2 * j][places[i]] - around[(2 * j) + 1][places[i]]) / (2 * Step)).LU().U.Diagonal().AsArray();
            Proposal here = Evaluate(chains, [point])[0];
            double[] report = here.Report();
            FieldDensity terms = replay.Terms(
                new(replay.Columns, 1, [.. places.Select(place => new[] { report[place] })]), VariedProgramme.Cpu())[0];
            return terms.Catch + terms.Allocation + terms.Sizes + terms.Marks + terms.Deviations + terms.Ages
                + terms.Prior + pivots.Sum(pivot => Math.Log(Math.Abs(pivot))) - here.LogDensity;
        }

        Assert.Equal(Offset(1), Offset(2), 1e-5);
    }

    /// <summary>In a closed population with flat gears, each term can be worked out by hand.</summary>
    [Fact]
    public void ReleasesCovariatesAreasAndHandCapturesActAsStated()
    {
        var settings = VariedProgramme.SettingsOf(
            "[process]\nclosed = true\n[season]\nperiods = 2\nrecruit_period = 1\n[gear.Net]\nselectivity = 'flat'");
        var data = new ProgrammeData
        {
            FirstYear = 1,
            Years = 1,
            Sites = [new("a") { Area = 9 }, new("b") { Area = 1 }],
            Sets =
            [
                new(0, 0, 0, ProgrammeSet.WithoutEffort, 1, 4), new(0, 0, 0, 0, 10, 40) { Released = 10 },
                new(0, 0, 1, 0, 10, 25),
            ],
            Covariates = [new("flow", [0, 1, -1])],
        };
        var point = new Dictionary<string, double>
        {
            ["clumping"] = 0.5,
            ["deviation_sd"] = 0.2,
            ["area_meanlog"] = 3,
            ["area_sd"] = 0.6,
            ["by_hand_efficiency"] = 2,
            ["effect[flow]"] = 0.3,
            ["effective_area[a]"] = 40,
            ["effective_area[b]"] = 7,
            ["initial_density[a]"] = 4,
            ["deviation[a,1,1,Net]"] = 0.1,
            ["deviation[a,1,1,by_hand]"] = -1,
            ["deviation[a,1,2,Net]"] = -0.2,
        };
        var replay = new FieldReplay(new(settings, data));
        Assert.Equal(point.Keys.Order(), replay.Columns.Order());

        FieldDensity terms = replay.Terms(
            new([.. point.Keys], 1, [.. point.Values.Select(value => new[] { value })]), VariedProgramme.Cpu())[0];

        (double first, double second) = (10 * Math.Exp(0.3), 10 * Math.Exp(-0.3));
        (double net, double hand) = (first * Math.Exp(0.1) / 40, 2 * Math.Exp(-1) / 40);
        double taken = 160 * (1 - Math.Exp(-net - hand)), netted = taken * net / (net + hand);
        double later = (160 - taken + (netted / 4)) * (1 - Math.Exp(-second * Math.Exp(-0.2) / 40));
        Assert.Equal(
            Poisson.PMFLn(netted, 40) + Poisson.PMFLn(taken - netted, 4) + Poisson.PMFLn(later, 25), terms.Catch, 1e-9);
        static double Deviation(double variance, double x) => Normal.PDFLn(-variance / 2, Math.Sqrt(variance), x);
        Assert.Equal(
            Deviation(0.04 + Math.Log(1 + (0.5 / first)), 0.1) + Deviation(4, -1)
                + Deviation(0.04 + Math.Log(1 + (0.5 / second)), -0.2),
            terms.Deviations,
            1e-9);
        static double Median(double median, double sdlog, double x) => LogNormal.PDFLn(Math.Log(median), sdlog, x);
        Assert.Equal(
            Median(1, 1.5, 0.5) + Median(0.1, 0.7, 0.2) + Normal.PDFLn(Math.Log(5000), 2, 3) + Median(0.5, 0.7, 0.6)
                + Median(10, 3, 2) + Normal.PDFLn(0, 1, 0.3) + Median(Math.Exp(3) * 3, 0.6, 40)
                + Median(Math.Exp(3) / 3, 0.6, 7) + Median(0.3, 2.5, 4),
            terms.Prior,
            1e-9);
    }

    [Theory]
    [InlineData(0, 0.02)]
    [InlineData(3, 0.5)]
    [InlineData(200, 30)]
    public void ACellsPointwiseLikelihoodIntegratesItsDeviationOut(int caught, double density)
    {
        var settings = VariedProgramme.SettingsOf("""
            [process]
            closed = true
            [gear.Net]
            selectivity = "flat"
            [priors]
            clumping = 0
            deviation_sd = 0.9
            effective_area = 1000
            """);
        var data = new ProgrammeData
        {
            FirstYear = 1,
            Years = 1,
            Sites = [new("a")],
            Sets = [new(0, 0, 0, 0, 5, caught)],
        };
        Draws point = new(["initial_density[a]", "area_meanlog"], 1, [[density], [0]]);

        double found = new FieldReplay(new(settings, data)).Pointwise(point, VariedProgramme.Cpu())[0][0];

        double integral = MathNet.Numerics.Integration.SimpsonRule.IntegrateComposite(
            d => Normal.PDF(-0.405, 0.9, d)
                 * Poisson.PMF(1000 * density * (1 - Math.Exp(-0.005 * Math.Exp(d))), caught),
            -8, 8, 4000);
        Assert.Equal(Math.Log(integral), found, 1e-3);
    }

    /// <summary>Otherwise a large catch's score would move by dozens as the area changes, and mix slowly.</summary>
    [Theory]
    [InlineData("flat", 0.05)]
    [InlineData("flat", 0.9)]
    [InlineData("logistic", 0.3)]
    [InlineData("logistic", 0.6)]
    public void AScoreIsNearlyStandardNormalHoweverMuchOfThePopulationWasCaught(string selectivity, double share)
    {
        const int Caught = 600;
        var settings = VariedProgramme.SettingsOf(FormattableString.Invariant($"""
            [process]
            closed = true
            [gear.Net]
            selectivity = "{selectivity}"
            [priors]
            deviation_sd = 1.5
            effective_area = 10
            initial_density = {Caught / share / 10}
            """));
        var data = new ProgrammeData
        {
            FirstYear = 1,
            Years = 1,
            Sites = [new("a")],
            Sets = [new(0, 0, 0, 0, 10, Caught)],
        };
        SmoothProblem problem = FieldFit.ProblemOf(new(settings, data)).Problem;
        using PartChains chains = Open(problem, 2, Precision.Double);

        double[][] gradients =
            chains.GradientsAt([[.. problem.Guess.SkipLast(1), -1], [.. problem.Guess.SkipLast(1), 1]]);

        double curvature = (gradients[0][^1] - gradients[1][^1]) / 2;
        Assert.InRange(curvature, 0.5, 2);
        Assert.InRange((gradients[0][^1] + gradients[1][^1]) / 2 / curvature, -1.5, 1.5);
        AssertGradient(problem);
    }

    internal static double[] Near(SmoothProblem problem, int seed = 1)
    {
        var random = new Random(seed);
        return [.. problem.Guess.Select(guess => Normal.Sample(random, guess, 0.3))];
    }

    /// <summary>The identity, with shears from the curvature about the guess: the areas', and a shared one.</summary>
    internal static BlockMetric Sheared(SmoothProblem problem)
    {
        problem = problem with { Rates = [new(0, 1, problem.Guess[0]), .. problem.Rates] };
        double[][] points = [.. Enumerable.Range(11, 8).Select(seed => Near(problem, seed))];
        using PartChains chains = Open(problem, points.Length, Precision.Double);
        var curvature = BlockMetric.FromCurvature(problem, points, chains.GradientsAt);
        return BlockMetric.Identity(problem) with { Shears = Shear.Along(problem, curvature, points) };
    }

    private static PartChains Open(SmoothProblem problem, int count, Precision precision) =>
        new(problem with { GradientPrecision = precision }, new VectorDevice(1), count, BlockMetric.Identity(problem));

    private static Proposal[] Evaluate(PartChains chains, double[][] points)
    {
        chains.Positions = points;
        return chains.Move(new MoveRandom(1, 0), 0, _ => 0);
    }

    private static double[][] Around(double[] point, double step) => [.. Enumerable.Range(0, 2 * point.Length)
        .Select(n => point.Select((x, i) => i == n / 2 ? x + (n % 2 == 0 ? step : -step) : x).ToArray())];

    private static void AssertGradient(SmoothProblem problem)
    {
        const double Step = 1e-5;
        double[] point = Near(problem);
        using PartChains chains = Open(problem, 2 * point.Length, Precision.Double);
        chains.SetMetric(Sheared(problem));
        Proposal[] around = Evaluate(chains, Around(point, Step));

        Assert.All(chains.GradientsAt([point])[0].Index(), derivative => Assert.Equal(
            (around[2 * derivative.Index].LogDensity - around[(2 * derivative.Index) + 1].LogDensity) / (2 * Step),
            derivative.Item,
            1e-5 * (1 + Math.Abs(derivative.Item))));
    }
}
