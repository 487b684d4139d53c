using System.Text.Json.Nodes;
using IpmGpu.Core;
using IpmGpu.Devices;
using IpmGpu.Kernels.Models.Stock;
using IpmGpu.Models.Stock.Advice;
using IpmGpu.Models.Stock.Data;
using IpmGpu.Models.Stock.Fitting;
using IpmGpu.Models.Stock.Results;
using IpmGpu.Output;
using IpmGpu.Tables;
using IpmGpu.Workflows.Fitting;

namespace IpmGpu.Models.Stock;

/// <summary>One run of a stock scenario: the fit, then what follows from it, written to a folder.</summary>
internal sealed class Assessment(StockScenario scenario, StockModel model, OutputFolder folder, RunContext context)
{
    private static readonly string[] TableNames =
    [
        "estimates", "trends", "selectivity", "fits", "age-fits", "yield", "jitter", "profiles", "retrospective",
        "projections",
    ];

    /// <param name="output">Where and how to write.</param>
    /// <param name="isFitAlone">Whether to leave out the jitters, profiles, peels and projections.</param>
    public FitOutcome Run(OutputOptions output, bool isFitAlone)
    {
        using var objective = new StockObjective(model, context);
        DiagnosticSettings diagnostics = isFitAlone ? new(0, 0, 0, []) : scenario.Diagnostics;

        // The folder is claimed before the maximum is found, so that a refusal comes at once.
        StockFit fit = null!;
        Func<double[], double[]> toReport = StockPosterior.ToReport(model);
        var job = new FitJob(scenario.Files, [], (run, store) => StockPosterior.Sample(fit, scenario.Fit, run, store))
        {
            Extras = [StockPointwise.Of(model, toReport).Extra],
        };
        FitStage? sampler = scenario.Method == FitMethod.Sample
            ? new(scenario.Source, job, folder, output, context)
            : null;
        var results =
            new ResultSet(
                scenario.Source, folder, output, context, StockReport.Stage, TableNames, scenario.Files,
                sampler is not null);

        model.Data.Warnings.ToList().ForEach(results.Warn);
        StockRefit[] starts = Refits.Jitter(objective, diagnostics, context.Seed);
        fit = new StockFit(objective, Refits.Best(starts).Minimum);
        List<Estimate> summary = [.. FitTables.Components(model, fit.Best.Terms), .. FitTables.Estimates(fit)];
        (ResultTable totals, ResultTable ages) = FitTables.Residuals(fit);
        totals.WriteTo(results, "fits");
        ages.WriteTo(results, "age-fits");
        var refits = new RefitTables(fit, results);
        refits.Jitter(starts);
        if (fit.IsConverged)
        {
            FitTables.Yield(fit, summary).WriteTo(results, "yield");
            refits.Profiles(diagnostics, context);
            summary.AddRange(refits.Retrospective(diagnostics.Peels, context));
        }

        var outcome = new FitOutcome(fit.IsConverged, fit.Verdict);
        Func<Func<double[], double>, DrawSummary> interval = of =>
            of(fit.Best.Report) == 0 ? default : DrawSummary.Lognormal(of(fit.Best.Report), fit.Se(of));
        Func<int, double[][]>? draw = fit.IsConverged ? count => fit.Draw(count, context.Seed) : null;
        if (sampler is not null)
        {
            outcome = sampler.Run(out Draws? draws);
            string[] names = [.. StockPosterior.Columns(model).Select(column => column.Name)];
            draws ??= new(names, Chains: 1, NumericTable.Read(folder[PosteriorFiles.ArrowName]).Columns(names));
            double[][] reports = [.. draws.Rows([.. Enumerable.Range(0, draws.Count)]).Select(toReport)];
            interval = of => DrawSummary.Of(reports.Select(of));
            draw = count => Draws.Evenly(reports, count);
            var estimates = new ResultTable("variable", "value", "se");
            summary.ForEach(row => estimates.Add(row.Variable, row.Value, row.Se ?? double.NaN));
            estimates.WriteTo(results, "estimates");
        }

        FitTables.Trends(model, interval).WriteTo(results, "trends");
        FitTables.Selectivity(model, interval).WriteTo(results, "selectivity");
        if (draw is not null && !isFitAlone && scenario.Forecast.Years > 0)
        {
            Projections.Run(model, draw(scenario.Forecast.Draws), scenario.Forecast, context).WriteTo(
                results, "projections");
        }

        Warn(results, fit, isSampled: sampler is not null);
        results.Finish(summary, new JsonObject
        {
            ["converged"] = outcome.Converged,
            ["verdict"] = outcome.Verdict,
            ["largest_gradient"] = double.IsFinite(fit.Minimum.LargestGradient) ? fit.Minimum.LargestGradient : null,
            ["steps"] = fit.Minimum.Iterations,
        });
        return outcome;
    }

    private void Warn(ResultSet results, StockFit fit, bool isSampled)
    {
        if (isSampled && !fit.IsConverged)
        {
            results.Warn($"Residuals and reference points come from maximum likelihood. {fit.Verdict}");
        }

        if (isSampled && scenario.Fit.Rungs > 1)
        {
            results.Warn("fit.rungs has no effect, because the stock model's smooth posterior needs no tempering.");
        }

        if (!isSampled && model.Parameters[StockLayout.RecruitSd].IsFree)
        {
            results.Warn("Penalised likelihood underestimates sigma_R. Fix it, or set fit.method = \"sample\".");
        }

        if (!isSampled && File.Exists(folder[PosteriorFiles.ArrowName]))
        {
            results.Warn($"{folder[PosteriorFiles.ArrowName]} is left from an earlier run, and is not this fit's.");
        }
    }
}
