using System.Diagnostics;
using System.Text.Json.Nodes;

namespace IpmGpu.Output;

/// <summary>Times one stage, and adds its entry to run.json.</summary>
internal sealed class RunRecord(OutputFolder folder, string stage)
{
    public const string FileName = "run.json";

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly TimeSpan cpuAtStart = Environment.CpuUsage.TotalTime;

    /// <summary>A stage's entry, if the folder has one.</summary>
    public static JsonObject? Read(OutputFolder folder, string stage) =>
        JsonFile.Read(folder[FileName])?[stage] as JsonObject;

    /// <summary>The top level describes this latest stage. Other stages keep their entries.</summary>
    public void Write(Provenance provenance, bool isResumed, JsonObject details)
    {
        JsonObject entry = provenance.ToJson();
        JsonObject record = JsonFile.Read(folder[FileName]) ?? [];
        record["format_version"] = Provenance.FormatVersion;
        Copy(entry, record);
        entry["finished"] = DateTime.UtcNow.ToString("u");
        entry["resumed"] = isResumed;
        entry["seconds"] = Math.Round(clock.Elapsed.TotalSeconds, 3);
        entry["cpu_seconds"] = Math.Round((Environment.CpuUsage.TotalTime - cpuAtStart).TotalSeconds, 3);
        Copy(details, entry);
        record[stage] = entry;
        JsonFile.Write(folder[FileName], record);
    }

    private static void Copy(JsonObject source, JsonObject target)
    {
        foreach ((string key, JsonNode? value) in source)
        {
            target[key] = value?.DeepClone();
        }
    }
}
