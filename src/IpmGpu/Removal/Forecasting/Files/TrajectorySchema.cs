using System.Globalization;
using Apache.Arrow;
using Apache.Arrow.Types;

namespace IpmGpu.Removal.Forecasting.Files;

/// <summary>The columns of the forecast's Arrow files.</summary>
internal static class TrajectorySchema
{
    public static Schema Create(ForecastPlan plan, bool isYearly, IReadOnlyDictionary<string, string> metadata)
    {
        List<Field> fields =
        [
            new("strategy", new DictionaryType(Int32Type.Default, StringType.Default, ordered: false), nullable: false),
            new("gear", new DictionaryType(Int32Type.Default, StringType.Default, ordered: false), nullable: false),
            Number("effort"),
            Whole("draw"),
            Whole("replicate"),
        ];
        if (isYearly)
        {
            fields.Add(Whole("year"));
        }

        for (int size = 0; size < plan.Model.Sizes.Classes; size++)
        {
            string midpoint = plan.Model.Sizes.Midpoint(size).ToString(CultureInfo.InvariantCulture);
            fields.Add(Number($"abundance[{size + 1}]", new() { ["size"] = midpoint }));
        }

        return new Schema([.. fields, .. OutcomesOf(plan).Select(outcome => Number(NameOf(outcome)))], metadata);
    }

    /// <summary>The last columns. Without a rule, the effort that was spent is the one that was planned.</summary>
    public static Outcome[] OutcomesOf(ForecastPlan plan) => [.. plan.Outcomes.All.Where(
        outcome => outcome != Outcome.Effort || plan.Strategies.Any(strategy => strategy.Rule is not null))];

    private static string NameOf(Outcome outcome) => outcome switch
    {
        Outcome.Abundance => "total",
        Outcome.Effort => "effort_spent",
        _ => outcome.Name(),
    };

    private static Field Whole(string name) => new(name, Int32Type.Default, nullable: false);

    private static Field Number(string name, Dictionary<string, string>? metadata = null) =>
        new(name, DoubleType.Default, nullable: false, metadata);
}
