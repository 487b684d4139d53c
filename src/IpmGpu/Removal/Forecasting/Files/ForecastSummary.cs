using IpmGpu.Inference.Diagnostics;
using IpmGpu.Tables;
using MathNet.Numerics.Statistics;

namespace IpmGpu.Removal.Forecasting.Files;

/// <summary>Writes the summary across draws, of averages over years and replicates.</summary>
internal static class ForecastSummary
{
    public static void Write(TextWriter text, ForecastPlan plan, IEnumerable<double[]> sums, RunContext context)
    {
        var csv = new CsvWriter(text);
        csv.WriteRow("strategy", "gear", "effort", "quantity", "size", "mean", "sd", "q2.5", "median", "q97.5");
        int classes = plan.Model.Sizes.Classes, quantities = plan.Layout.Quantities, series = 0;
        double terms = (double)plan.AveragedYears * plan.Settings.Replicates;
        foreach (double[] values in sums)
        {
            context.Cancellation.ThrowIfCancellationRequested();
            (int index, int quantity) = Math.DivRem(series++, quantities);
            if (quantity == 0)
            {
                context.Observer?.Progress("summarising", (double)index / plan.Strategies.Length, "");
            }

            Strategy strategy = plan.Strategies[index];
            var (mean, variance) = Moments.Of(values);
            csv.WriteRow(
                strategy.Name,
                strategy.Gear.Name,
                strategy.Effort,
                quantity <= classes ? "abundance" : "catch",
                quantity < classes ? plan.Model.Sizes.Midpoint(quantity) : null,
                mean / terms,
                values.Length > 1 ? Math.Sqrt(variance) / terms : null,
                Quantile(0.025),
                Quantile(0.5),
                Quantile(0.975));

            // In place, as a sorted copy of every series would be garbage in proportion to the forecast.
            double Quantile(double level) =>
                ArrayStatistics.QuantileCustomInplace(values, level, QuantileDefinition.R7) / terms;
        }

        context.Observer?.Progress("summarising", 1, "");
    }
}
