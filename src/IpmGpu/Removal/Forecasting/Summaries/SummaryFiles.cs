using IpmGpu.Output;
using IpmGpu.Tables;

namespace IpmGpu.Removal.Forecasting.Summaries;

/// <summary>
/// Writes all that follows from a forecast's sums, whether one run or several shards made them. Nothing takes its name
/// before <see cref="Commit"/>.
/// </summary>
internal sealed class SummaryFiles : IDisposable
{
    private readonly string folder;
    private readonly OrderedDictionary<string, (AtomicFile File, StreamWriter Text)> files = [];

    public SummaryFiles(ForecastPlan plan, Paging paging, SumsSource sums, string folder, RunContext context)
    {
        this.folder = folder;
        try
        {
            var tables = new StrategyTables(plan, paging, sums, Create);
            var standings = new Standing[plan.Strategies.Length];
            for (int index = 0; index < standings.Length; index++)
            {
                context.Cancellation.ThrowIfCancellationRequested();
                context.Observer?.Progress("summarising", (double)index / standings.Length, "");
                standings[index] = tables.Write(index);
            }

            context.Observer?.Progress("summarising", 1, "");
            Standings = standings;
            Frontier.Write(Create(ForecastOutput.Frontier), standings, plan.Outcomes.Judged);
            if (plan.Settings.Target is not null && !plan.Job.IsConfirmation)
            {
                Decision = Confirmation.Run(plan, standings, folder, context, Open);
                Decision.Write(Create(ForecastOutput.Decision));
            }

            foreach ((_, StreamWriter text) in files.Values)
            {
                text.Flush();
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public IReadOnlyList<string> Names => files.Keys;

    public IReadOnlyList<Standing> Standings { get; }

    public Decision? Decision { get; }

    public void Commit()
    {
        foreach ((AtomicFile file, _) in files.Values)
        {
            file.Commit();
        }
    }

    // The writers are left as they are: closing one would flush it, and fail again on a full disk.
    public void Dispose()
    {
        foreach ((AtomicFile file, _) in files.Values)
        {
            file.Dispose();
        }
    }

    private CsvWriter Create(string name)
    {
        Open(name);
        return new CsvWriter(files[name].Text);
    }

    private Stream Open(string name)
    {
        var file = new AtomicFile(Path.Combine(folder, name));
        files[name] = (file, new StreamWriter(file.Stream, leaveOpen: true));
        return file.Stream;
    }
}
