using IpmGpu.Scenarios;

namespace IpmGpu;

/// <summary>The models, by the value of a scenario's <c>model</c> key.</summary>
internal static class ModelCatalog
{
    private static readonly OrderedDictionary<string, Func<ScenarioSource, ModelScenario>> Models =
        new(StringComparer.OrdinalIgnoreCase)
        {
            ["removal"] = source => new Removal.Scenario(source),
            ["projection"] = source => new Projection.ProjectionScenario(source),
            ["terminal-molt"] = source => new Molt.MoltScenario(source),
            ["stock"] = source => new Stock.StockScenario(source),
            ["counts"] = source => new Counts.CountScenario(source),
        };

    public static ModelScenario Read(ScenarioSource source)
    {
        TomlEntry? model = source.Entries.GetValueOrDefault("model");
        if (model?.Value is string name && Models.TryGetValue(name, out var read))
        {
            return read(source);
        }

        // The other keys mean nothing until the model is known.
        string choices = string.Join(" or ", Models.Keys.Select(TomlText.Value));
        throw new InputException(model is null
            ? $"{source.Path}: model is missing. Start the file with model = {choices}."
            : $"{source.Path}, line {model.Line}: model must be {choices}, not "
                + $"{Tables.Spelling.Quote(model.Value as string ?? TomlText.Value(model.Value))}.");
    }
}
