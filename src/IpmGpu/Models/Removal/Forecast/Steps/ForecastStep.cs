using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Inference.Parameters;
using IpmGpu.Kernels.Models.Removal.Forecast;
using IpmGpu.Kernels.Random;
using IpmGpu.Models.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Models.Removal.Forecast.Steps;

/// <summary>
/// All that a formulation supplies to a forecast: the values that it takes from each posterior draw, in the order of
/// its kernel's input rows, and the kernel that carries them through the years.
/// </summary>
internal abstract class ForecastStep(ModelSettings model)
{
    /// <summary>
    /// Follows the parameters in draws that were read. It gives their number even if all else is fixed.
    /// </summary>
    public const string DrawColumn = ".draw";

    /// <summary>Single precision counts every animal up to here.</summary>
    private const double LargestExactCount = 1 << 24;

    // Room for this many good years of recruits. A population that outgrows it is only counted to 7 digits.
    private const int Cohorts = 8;

    // Parameters beyond these could overflow or vanish when squared.
    private const double Smallest = 1e-15;
    private const double Largest = 1e15;

    private readonly List<Source> sources = [];

    /// <summary>In the kernel's order.</summary>
    public abstract IReadOnlyList<Gear> Gears { get; }

    /// <summary>Likewise.</summary>
    public abstract IReadOnlyList<string> Sites { get; }

    /// <summary>The posterior's columns that are needed: those that the scenario does not fix.</summary>
    public virtual IReadOnlyList<string> Columns => [.. Free.Select(source => source.Definition.Name)];

    /// <summary>The parameter of every input row, fixed or not.</summary>
    public IEnumerable<string> Names => sources.Select(source => source.Definition.Name);

    /// <summary>The kernel's arguments that are its own, for a fingerprint.</summary>
    public abstract IEnumerable<double> Choices { get; }

    /// <summary>A good year has this many standard deviations more recruits than the usual one.</summary>
    protected static int GoodYearSds => 3;

    protected ModelSettings Model => model;

    private IEnumerable<Source> Free => sources.Where(source => source.Known is null);

    /// <summary>Adds the formulation's rows and conventions to a layout.</summary>
    public abstract ForecastLayout Complete(ForecastLayout layout);

    /// <summary>What follows the layout's constants, given each class's share above a size and its weight.</summary>
    public virtual IEnumerable<double> Constants(double[] sharesAbove, double[] weights) => [];

    public abstract int ScratchSlots(in ForecastLayout layout);

    /// <summary>The number of its kernel's items that keeps a device busy.</summary>
    public abstract int ConcurrentItems(Device device, Precision precision);

    public abstract void Run(Batch batch, in ForecastLaunch launch, Precision precision, int items);

    /// <summary>Whether the cap on recruits would cut most of a draw's years, although the user never set it.</summary>
    public virtual bool IsOftenCapped(in ForecastLayout layout, double[] inputs) => false;

    /// <summary>
    /// Whether single precision can count every animal of a draw. The gears play no part, so that adding a strategy
    /// cannot change another's results.
    /// </summary>
    public bool SuitsSinglePrecision(in ForecastLayout layout, double[] inputs)
    {
        for (int row = ForecastLayout.SharedRow; row < layout.GearsRow; row++)
        {
            if (Math.Abs(inputs[row]) is (> 0 and < Smallest) or > Largest)
            {
                return false;
            }
        }

        (double start, double recruits) = Magnitudes(layout, inputs);
        return start + (Cohorts * recruits) < LargestExactCount;
    }

    /// <summary>Reads the needed columns of a file of draws, as one chain.</summary>
    /// <param name="table">The file.</param>
    /// <param name="headers">By parameter, its header where that is not its name.</param>
    /// <exception cref="InputException">
    /// A column is missing, or a value is one for which the model is undefined.
    /// </exception>
    public Draws Read(NumericTable table, IReadOnlyDictionary<string, string> headers)
    {
        double[][] columns = new PosteriorColumns(table, headers).Read(Columns, out int chains);
        if (table.Rows == 0)
        {
            throw new InputException($"{table.Path}: there are no draws.");
        }

        double[] numbers = [.. Enumerable.Range(1, chains * table.Rows).Select(i => (double)i)];
        var draws = new Draws([.. Columns, DrawColumn], 1, [.. columns, numbers]);
        Rows(draws, draw => table.Where(draw % table.Rows) + (chains > 1 ? $", chain {(draw / table.Rows) + 1}" : ""));
        return draws;
    }

    /// <summary>For each input row, its value in every draw, or the one value that all draws share.</summary>
    public double[][] Rows(Draws posterior) => Rows(posterior, draw => $"The posterior's draw {draw + 1}");

    /// <summary>The animals that a draw starts with, and its recruits in a good year.</summary>
    protected abstract (double Start, double Recruits) Magnitudes(in ForecastLayout layout, double[] inputs);

    /// <summary>Adds an input row. Its value is the known one, else the scenario's if fixed, else the draw's.</summary>
    protected void Add(NamedParameter definition, double? known = null) => sources.Add(new Source(
        definition, known ?? (model.PriorOf(definition) is { Kind: PriorKind.Fixed } prior ? prior.First : null)));

    private double[][] Rows(Draws posterior, Func<int, string> where)
    {
        if (Columns.Where(name => !posterior.Has(name)).ToArray() is [_, ..] absent)
        {
            throw new InputException($"The posterior has no column named {Spelling.QuoteAll(absent)}.");
        }

        var problems = new List<string>();
        foreach (Source source in Free)
        {
            double[] values = posterior[source.Definition.Name];
            int first = Array.FindIndex(values, source.Refuses);
            if (first >= 0)
            {
                int more = values.Count(source.Refuses) - 1;
                problems.Add($"{where(first)}: {source.Definition.Refusal(values[first])}"
                    + (more > 0 ? $" Likewise {more:N0} more." : ""));
            }
        }

        return problems.Count > 0
            ? throw new InputException(problems)
            : [.. sources.Select(source => source.Known is { } known ? [known] : posterior[source.Definition.Name])];
    }

    private sealed record Source(NamedParameter Definition, double? Known)
    {
        public bool Refuses(double value) => Definition.Refusal(value) is not null;
    }
}
