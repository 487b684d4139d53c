using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using IpmGpu.Inference;
using IpmGpu.Output;
using IpmGpu.Removal.Data;
using IpmGpu.Removal.Fitting;

namespace IpmGpu.Removal.Runs;

/// <summary>A fit that writes to an output folder, and can be resumed or extended there.</summary>
internal sealed class FitStage
{
    private const string Posterior = PosteriorFiles.ArrowName;
    private const string Summary = "summary.csv";
    private const string Kept = "posterior-draws.csv";
    private const string Checkpoint = "fit.checkpoint";

    private static readonly StageFiles Files = new("fit", [Posterior, Summary, Kept], [Checkpoint]);

    private readonly Scenario scenario;
    private readonly SiteReading site;
    private readonly OutputFolder folder;
    private readonly OutputOptions output;
    private readonly Provenance provenance;
    private readonly Stage stage;

    public FitStage(Scenario scenario, SiteReading site, OutputFolder folder, OutputOptions output, RunContext context)
    {
        (this.scenario, this.site, this.folder, this.output) = (scenario, site, folder, output);
        InputChecksum[] checksums = [.. site.Files.Distinct().Select(InputChecksum.Of)];
        provenance = new(scenario.Path, scenario.ToToml(), checksums, context);
        var inputs = provenance.Identity(key =>
            !key.StartsWith("forecast.", StringComparison.Ordinal) && !Provenance.StoppingRule.Contains(key));
        foreach (var alike in provenance.Inputs.GroupBy(input => Path.GetFileName(input.Path)))
        {
            // By name and not by path, so that the data's folder may move.
            inputs[$"the data in {alike.Key}"] = string.Join(" and ", alike.Select(input => input.Fingerprint));
        }

        stage = new Stage(folder, Files, inputs, output.EarlierRun);
    }

    private RunContext Context => provenance.Context;

    /// <param name="draws">The posterior; null if an earlier run had finished it.</param>
    public FitOutcome Run(out Draws? draws)
    {
        draws = null;
        string rule = string.Join(',', Provenance.StoppingRule.Select(provenance.Settings.GetValueOrDefault));
        string goal = $"stopping rule {rule}; keep {output.Keep}";
        JsonObject entry = (stage.HasReached(goal) ? RunRecord.Read(folder, Files.Name) : null) ?? Fit(goal, out draws);
        foreach (string warning in entry["warnings"]!.AsArray().GetValues<string>().Except(site.Warnings))
        {
            Context.Observer?.Warning(warning);
        }

        return new FitOutcome((bool)entry["converged"]!, (string)entry["verdict"]!);
    }

    private static JsonObject Describe(FitResult fit, IEnumerable<string> warnings) => new()
    {
        ["converged"] = fit.Converged,
        ["verdict"] = fit.Verdict,
        ["warnings"] = JsonFile.Array(warnings.Concat(fit.Warnings)),
        ["sampler"] = JsonSerializer.SerializeToNode(fit.Sampler, SamplerJson.Default.SamplerReport),
    };

    private JsonObject Fit(string goal, out Draws draws)
    {
        if (stage.IsResumed && !File.Exists(folder[Checkpoint]))
        {
            Context.Observer?.Warning($"{folder[Checkpoint]} is missing, so the fit starts from the beginning.");
        }

        var record = new RunRecord(folder, Files.Name);
        stage.Begin(goal);
        var checkpoints = new CheckpointFile(folder[Checkpoint], output.CheckpointInterval, TimeProvider.System);
        FitResult fit = RemovalFit.Run(scenario.Model, site.Data, scenario.Fit, Context, checkpoints);
        draws = fit.Draws;
        PosteriorFiles.WriteArrow(folder[Posterior], draws, provenance.ArrowMetadata);
        PosteriorFiles.WriteSummary(folder[Summary], fit.Summaries);
        if (output.Keep is { } count)
        {
            PosteriorFiles.WriteCsv(folder[Kept], draws, count);
        }

        JsonObject details = Describe(fit, site.Warnings);
        record.Write(provenance, stage.IsResumed, details);
        stage.Finish(output.Keep is null ? [Posterior, Summary] : Files.Results);
        return details;
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals)]
[JsonSerializable(typeof(SamplerReport))]
internal sealed partial class SamplerJson : JsonSerializerContext;
