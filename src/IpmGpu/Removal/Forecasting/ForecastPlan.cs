using IpmGpu.Devices;
using IpmGpu.Kernels.Removal;
using IpmGpu.Kernels.Removal.Forecasting;
using IpmGpu.Removal.Forecasting.Strategies;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Forecasting;

/// <summary>
/// A forecast's inputs in the kernel's terms. A run is one replicate of one draw; runs are numbered from 0, with a
/// draw's replicates together.
/// </summary>
internal sealed class ForecastPlan
{
    // Finite in single precision, and past what a forecast will count.
    private const double NoCap = 1e30;

    private readonly double[][] parameters;
    private readonly int[] rows;

    public ForecastPlan(ForecastJob job)
    {
        Job = job;
        (ModelSettings model, ForecastSettings settings) = (job.Model, job.Settings);
        Strategies = job.Strategies.Any(strategy => strategy.IsIdle)
            ? [.. job.Strategies]
            : [.. job.Strategies, Strategy.NoTrapping with { Name = UnusedName(job.Strategies) }];
        Idle = Array.FindIndex(Strategies, strategy => strategy.IsIdle);
        Gear[] gears = ForecastParameters.GearsOf(model, Strategies);
        var inputs = new ForecastParameters(model, settings.Start, gears);
        parameters = inputs.Rows(job.Posterior);
        int available = job.Rows?.Count ?? job.Posterior.Count, draws = Math.Min(settings.Draws, available);
        rows = [.. Enumerable.Range(0, draws).Select(draw => (int)((long)draw * available / draws))
            .Select(row => job.Rows?[row] ?? row)];
        Season season = model.Season;
        bool hasAccounts = settings.Target is not null || Strategies.Any(strategy => strategy.Rule is not null);
        Layout = new ForecastLayout
        {
            Grid = new Grid(model.Sizes.Min, model.Sizes.Width, model.Sizes.Classes),
            Gears = gears.Length,
            Periods = season.Periods,
            RecruitPeriod = season.RecruitPeriod - 1,
            Elapsed = season.PeriodDays / Season.MortalityDays,
            Survival =
                model.Conventions == Conventions.PaperCode ? SurvivalOrder.AfterGrowth : SurvivalOrder.BeforeGrowth,
            Recruits = inputs.Recruits,
            MortalityBase = inputs.MortalityBase,
            WinterIntensity = inputs.WinterIntensity,
            WinterNoise = inputs.WinterNoise,
            Winter = model.Process.WinterForm,
            MostRecruits = Math.Min(settings.MaxRecruits ?? NoCap, NoCap),
            Accounts = hasAccounts ? Accounts.Kept : Accounts.None,
            FirstYear = settings.Start == ForecastStart.Fitted ? 0 : 1,
            BurnIn = settings.BurnIn,
            YearsKept = settings.Yearly ? settings.Years : 0,
            StrategiesPerItem = 1,
        };
        Outcomes = new Outcomes(model.Sizes, settings, Strategies);
        List<int> integers = [.. gears.Select(gear => gear.Selectivity == Selectivity.Bell ? 1 : 0)];
        List<double> constants =
        [
            .. Enumerable.Range(0, season.Periods).Select(season.Time),
            Schedule.Winter(season).To,
            .. Outcomes.WeightsOf(Outcomes.Judged),
        ];
        StrategyEncoding.Append(Strategies, gears, settings, integers, constants);
        (Constants, Integers) = ([.. constants], [.. integers]);
    }

    public ForecastJob Job { get; }

    public ModelSettings Model => Job.Model;

    public ForecastSettings Settings => Job.Settings;

    /// <summary>The job's, then one that does nothing if it has none: every outcome is compared with that.</summary>
    public Strategy[] Strategies { get; }

    /// <summary>The position of the first strategy that does nothing.</summary>
    public int Idle { get; }

    public Outcomes Outcomes { get; }

    /// <summary>The posterior's rows that are used, from 0. They are spread evenly over those on offer.</summary>
    public IReadOnlyList<int> Rows => rows;

    public int Draws => rows.Length;

    public long Runs => (long)Draws * Settings.Replicates;

    /// <summary>For items of one strategy.</summary>
    public ForecastLayout Layout { get; }

    public double[] Constants { get; }

    public int[] Integers { get; }

    /// <summary>The position among the draws used, from 0.</summary>
    public int DrawOf(long run) => (int)(run / Settings.Replicates);

    public int PosteriorRowOf(long run) => rows[DrawOf(run)];

    public int ReplicateOf(long run) => (int)(run % Settings.Replicates);

    /// <summary>Writes a run's input rows, <paramref name="stride"/> apart.</summary>
    public void WriteInputs(long run, Span<double> inputs, int stride)
    {
        int draw = PosteriorRowOf(run);
        inputs[ForecastLayout.DrawRow * stride] = draw;
        inputs[ForecastLayout.ReplicateRow * stride] = ReplicateOf(run);
        for (int i = 0; i < parameters.Length; i++)
        {
            inputs[(ForecastLayout.SharedRow + i) * stride] = parameters[i][Math.Min(draw, parameters[i].Length - 1)];
        }
    }

    /// <summary>The input rows of each draw in turn, in an array that is reused.</summary>
    public IEnumerable<double[]> InputsByDraw()
    {
        double[] inputs = new double[Layout.AnimalsRow];
        for (long run = 0; run < Runs; run += Settings.Replicates)
        {
            WriteInputs(run, inputs, 1);
            yield return inputs;
        }
    }

    public Precision ChoosePrecision() =>
        InputsByDraw().Any(inputs => PrecisionRule.For(Layout, inputs) == Precision.Double)
            ? Precision.Double
            : Precision.Single;

    private static string UnusedName(IReadOnlyList<Strategy> strategies)
    {
        string name = Strategy.NoTrapping.Name;
        while (strategies.Any(strategy => strategy.Name == name))
        {
            name += " (baseline)";
        }

        return name;
    }
}
