using System.Globalization;
using IpmGpu.Output;

namespace IpmGpu.Cli;

/// <summary>
/// Which shard a command computes: the one that --shard names, or else its task in a Slurm job array.
/// </summary>
internal static class ShardChoice
{
    /// <summary>Null for the whole run.</summary>
    public static Shard? Of(string? option, Func<string, string?> environment) => option switch
    {
        null => FromJobArray(environment),
        _ when option.Equals("none", StringComparison.OrdinalIgnoreCase) => null,
        _ => Shard.Parse(option),
    };

    private static Shard? FromJobArray(Func<string, string?> environment)
    {
        if (Number("ID") is not { } task)
        {
            return null;
        }

        // An array that repeats a few tasks, such as --array=3,5, does not tell how many shards there are.
        int first = Number("MIN") ?? 1;
        int? count = Number("COUNT") ?? Number("MAX") - first + 1;
        bool hasGaps = Number("MAX") is { } last && last - first + 1 != count;
        return count is null || first > 1 || hasGaps || task < first
            ? throw new InputException(
                "This Slurm job array does not run from 0 or 1 without gaps, so it does not tell which shard of how "
                + $"many task {task} is. Give --shard I/N, or --shard none for a whole run in each task.")
            : new Shard(task - first + 1, count.Value);

        int? Number(string name) =>
            int.TryParse(environment($"SLURM_ARRAY_TASK_{name}"), CultureInfo.InvariantCulture, out int value)
                ? value
                : null;
    }
}
