using IpmGpu.Devices;
using IpmGpu.Inference;
using IpmGpu.Kernels.Removal;
using IpmGpu.Kernels.Removal.Forecasting;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;

namespace IpmGpu.Removal.Forecasting;

/// <summary>
/// A forecast's inputs in the kernel's terms. A run is one replicate of one draw; runs are numbered from 0, with a
/// draw's replicates together.
/// </summary>
internal sealed class ForecastPlan
{
    private readonly double[][] parameters;
    private readonly int posteriorDraws;

    public ForecastPlan(ModelSettings model, ForecastSettings settings, Draws posterior)
    {
        Model = model;
        Settings = settings;
        parameters = new ForecastParameters(model, settings).Rows(posterior);
        posteriorDraws = posterior.Count;
        Draws = Math.Min(settings.Draws, posteriorDraws);
        Strategies = Strategy.All(model, settings);
        Season season = model.Season;
        Gear[] gears = Strategy.Gears(model, settings);
        Layout = new ForecastLayout
        {
            Grid = new Grid(model.Sizes.Min, model.Sizes.Width, model.Sizes.Classes),
            Gears = gears.Length,
            Periods = season.Periods,
            RecruitPeriod = season.RecruitPeriod - 1,
            FirstTrapping = settings.FirstPeriod - 1,
            LastTrapping = settings.LastPeriod - 1,
            Elapsed = season.PeriodDays / Season.MortalityDays,
            Survival =
                model.Conventions == Conventions.PaperCode ? SurvivalOrder.AfterGrowth : SurvivalOrder.BeforeGrowth,
            Recruits = ForecastParameters.KindOf(ParameterCatalog.Recruits, model),
            MortalityBase = ForecastParameters.KindOf(ParameterCatalog.MortalityBase, model),
            WinterIntensity = ForecastParameters.KindOf(ParameterCatalog.WinterIntensity, model),
            FirstYear = settings.Start == ForecastStart.Fitted ? 0 : 1,
            BurnIn = settings.BurnIn,
            YearsKept = settings.Yearly && !settings.SummaryOnly ? settings.Years : 0,
            StrategiesPerItem = 1,
        };
        Constants = new double[season.Periods + 1 + Strategies.Length];
        Integers = new int[2 * Strategies.Length];
        for (int period = 0; period <= season.Periods; period++)
        {
            Constants[period] = period < season.Periods ? season.Time(period) : Schedule.Winter(season).To;
        }

        for (int i = 0; i < Strategies.Length; i++)
        {
            Constants[season.Periods + 1 + i] = Strategies[i].Effort / (settings.LastPeriod - settings.FirstPeriod + 1);
            Integers[2 * i] = Array.IndexOf(gears, Strategies[i].Gear);
            Integers[(2 * i) + 1] = Strategies[i].Gear.Selectivity == Selectivity.Bell ? 1 : 0;
        }
    }

    public ModelSettings Model { get; }

    public ForecastSettings Settings { get; }

    public Strategy[] Strategies { get; }

    /// <summary>The number of posterior draws that are used.</summary>
    public int Draws { get; }

    public long Runs => (long)Draws * Settings.Replicates;

    public long Trajectories => Runs * Strategies.Length;

    public int AveragedYears => Settings.Years - Settings.BurnIn;

    /// <summary>For items of one strategy.</summary>
    public ForecastLayout Layout { get; }

    public double[] Constants { get; }

    public int[] Integers { get; }

    /// <summary>The position of a strategy's gear among those that are forecast.</summary>
    public int GearOf(int strategy) => Integers[2 * strategy];

    /// <summary>The position among the draws used, from 0.</summary>
    public int DrawOf(long run) => (int)(run / Settings.Replicates);

    /// <summary>From 0. The draws used are spread evenly over the posterior.</summary>
    public int PosteriorRowOf(long run) => (int)((long)DrawOf(run) * posteriorDraws / Draws);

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
}
