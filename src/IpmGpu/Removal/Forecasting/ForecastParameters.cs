using IpmGpu.Inference;
using IpmGpu.Kernels.Inference;
using IpmGpu.Kernels.Removal;
using IpmGpu.Removal.Model;
using IpmGpu.Removal.Settings;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Forecasting;

/// <summary>
/// The values that a forecast takes from each posterior draw, in the order of the kernel's input rows.
/// </summary>
internal sealed class ForecastParameters
{
    private readonly List<Source> sources = [];

    public ForecastParameters(ModelSettings model, ForecastSettings settings)
    {
        bool isFitted = settings.Start == ForecastStart.Fitted;
        for (int i = 0; i < Shared.Count; i++)
        {
            bool isInitial = i is Shared.InitialAbundance or Shared.InitialSizeMeanlog or Shared.InitialSizeSdlog;
            bool isUnused = i == Shared.Overdispersion || (isInitial && isFitted);
            Add(ParameterCatalog.Shared[i], isUnused ? 0 : null);
        }

        foreach (YearlyFamily family in ParameterCatalog.Families)
        {
            bool isReplaced = model.Priors.TryGetValue(family.Name, out Prior prior);
            Add(family.First, isReplaced ? prior.First : null);
            Add(family.Second, isReplaced ? prior.Second : null);
        }

        foreach (ParameterDefinition parameter in Strategy.Gears(model, settings).SelectMany(ParameterCatalog.Of))
        {
            Add(parameter, null);
        }

        for (int size = 0; isFitted && size < model.Sizes.Classes; size++)
        {
            Add(new(ParameterSet.FinalAbundanceName(size), default, double.NegativeInfinity), null);
        }

        void Add(ParameterDefinition definition, double? known)
        {
            bool isFixed = model.Priors.TryGetValue(definition.Name, out Prior prior) && prior.Kind == PriorKind.Fixed;
            sources.Add(new Source(definition, known ?? (isFixed ? prior.First : null)));
        }
    }

    /// <summary>The posterior's columns that are needed: those that the scenario does not fix.</summary>
    public IReadOnlyList<string> Columns => [.. Free().Select(source => source.Definition.Name)];

    /// <summary>The distribution from which a family's yearly values are drawn.</summary>
    public static PriorKind KindOf(YearlyFamily family, ModelSettings model) =>
        model.Priors.TryGetValue(family.Name, out Prior prior) ? prior.Kind : family.Kind;

    /// <summary>Reads the needed columns from an Arrow or CSV file, as one chain.</summary>
    /// <exception cref="InputException">
    /// A column is missing, or a value is one for which the model is undefined.
    /// </exception>
    public Draws Read(string path)
    {
        var table = NumericTable.Read(path);
        double[][] columns = table.Columns(Columns);
        if (table.Rows == 0)
        {
            throw new InputException($"{path}: there are no draws.");
        }

        // Where the scenario fixes everything, this column alone gives the number of draws.
        var draws = new Draws(
            [.. Columns, ".draw"], 1, [.. columns, [.. Enumerable.Range(1, table.Rows).Select(i => (double)i)]]);
        Check(draws, table.Where);
        return draws;
    }

    /// <summary>For each input row, its value in every draw, or the one value that all draws share.</summary>
    public double[][] Rows(Draws posterior)
    {
        if (Columns.Except(posterior.Names).ToArray() is { Length: > 0 } absent)
        {
            throw new InputException($"The posterior has no column named {Spelling.QuoteAll(absent)}.");
        }

        Check(posterior, draw => $"The posterior's draw {draw + 1}");
        return [.. sources.Select(source => source.Known is { } known ? [known] : posterior[source.Definition.Name])];
    }

    private IEnumerable<Source> Free() => sources.Where(source => source.Known is null);

    private void Check(Draws draws, Func<int, string> where)
    {
        var problems = new List<string>();
        foreach (Source source in Free())
        {
            double[] values = draws[source.Definition.Name];
            int first = Array.FindIndex(values, source.Refuses);
            if (first >= 0)
            {
                int more = values.Count(source.Refuses) - 1;
                problems.Add($"{where(first)}: {source.Definition.Refusal(values[first])}"
                    + (more > 0 ? $" Likewise {more:N0} more." : ""));
            }
        }

        if (problems.Count > 0)
        {
            throw new InputException(problems);
        }
    }

    private sealed record Source(ParameterDefinition Definition, double? Known)
    {
        public bool Refuses(double value) => Definition.Refusal(value) is not null;
    }
}
