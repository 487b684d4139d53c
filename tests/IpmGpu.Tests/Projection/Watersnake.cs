using IpmGpu.Projection;
using IpmGpu.Tests.Support;

namespace IpmGpu.Tests.Projection;

internal static class Watersnake
{
    public static string Text(string population, int classes, params string[] edits) =>
        ScenarioText.Shipped($"watersnake/{population}", ["classes = 200", $"classes = {classes}", .. edits]);

    public static ProjectionModel Model(string population, int classes, params string[] edits) =>
        new(ScenarioText.Load<ProjectionScenario>(Text(population, classes, edits)));
}
