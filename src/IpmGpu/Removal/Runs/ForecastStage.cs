using System.Text.Json.Nodes;
using IpmGpu.Inference;
using IpmGpu.Output;
using IpmGpu.Removal.Forecasting;
using IpmGpu.Scenarios;

namespace IpmGpu.Removal.Runs;

/// <summary>A forecast that writes to an output folder, and can be resumed there.</summary>
internal sealed class ForecastStage
{
    private static readonly StageFiles Files = new(
        "forecast",
        [ForecastOutput.Trajectories, ForecastOutput.Yearly, ForecastOutput.Summary],
        [ForecastOutput.Progress, ForecastOutput.Trajectories + ".partial", ForecastOutput.Yearly + ".partial"]);

    private readonly Scenario scenario;
    private readonly OutputFolder folder;
    private readonly InputChecksum? givenPosterior;
    private readonly Provenance provenance;
    private readonly Stage stage;

    /// <summary>Without a <paramref name="posterior"/> it follows the folder's fit, even when extended.</summary>
    public ForecastStage(
        Scenario scenario, InputChecksum? posterior, OutputFolder folder, OutputOptions output, RunContext context)
    {
        (this.scenario, this.folder, givenPosterior) = (scenario, folder, posterior);
        provenance = new(scenario.Path, scenario.ToToml(), [], context);
        var inputs = provenance.Identity(key => !Provenance.StoppingRule.Contains(key));
        inputs["the posterior"] = posterior?.Fingerprint ?? "the fit of a run command";
        stage = new Stage(folder, Files, inputs, output.EarlierRun);
    }

    /// <summary>Whether the folder holds a forecast made from some other posterior than its own fit's.</summary>
    public static bool IsStale(OutputFolder folder) => File.Exists(folder[ForecastOutput.Summary])
        && (string?)RunRecord.Read(folder, Files.Name)?["inputs"]?[0]?["sha256"] != OwnPosterior(folder).Sha256;

    /// <param name="draws">The posterior, if it is in memory already.</param>
    public void Run(Draws? draws)
    {
        InputChecksum posterior = givenPosterior ?? OwnPosterior(folder);
        if (stage.HasReached(posterior.Fingerprint))
        {
            return;
        }

        bool resumes = stage.Goal == posterior.Fingerprint;
        if (!resumes)
        {
            stage.DiscardWork();
        }

        var record = new RunRecord(folder, Files.Name);
        stage.Begin(posterior.Fingerprint);
        ForecastOutcome outcome = RemovalForecast.Run(
            scenario.Model,
            scenario.Forecast,
            draws ?? RemovalForecast.ReadPosterior(scenario.Model, scenario.Forecast, posterior.Path),
            new ForecastOutput(folder.Root, provenance.ArrowMetadata, resumes),
            provenance.Context);
        var details = new JsonObject
        {
            ["draws"] = outcome.Draws,
            ["trajectories"] = outcome.Trajectories,
            ["trajectories_resumed"] = outcome.Resumed,
            ["precision"] = TomlText.Name(outcome.Precision),
        };
        record.Write(provenance with { Inputs = [posterior] }, resumes, details);
        stage.Finish(outcome.Files);
    }

    private static InputChecksum OwnPosterior(OutputFolder folder) =>
        InputChecksum.Of(folder[PosteriorFiles.ArrowName]);
}
