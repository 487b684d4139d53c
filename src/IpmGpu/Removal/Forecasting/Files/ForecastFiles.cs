using IpmGpu.Output;

namespace IpmGpu.Removal.Forecasting.Files;

/// <summary>A forecast's files. They grow page by page under other names, and take their own only when whole.</summary>
internal sealed class ForecastFiles : IDisposable
{
    private const string SumsName = "forecast-sums";

    private readonly ForecastPlan plan;
    private readonly ForecastOutput output;
    private readonly List<string> tableNames = [];
    private readonly List<TrajectoryWriter> tables = [];

    // The tables' files in their order, then that of the sums.
    private readonly List<PartialFile> files = [];
    private readonly DrawSums sums;
    private readonly Ledger ledger;

    public ForecastFiles(ForecastPlan plan, Paging paging, ForecastOutput output, ulong fingerprint)
    {
        this.plan = plan;
        this.output = output;
        try
        {
            AddTable(!plan.Settings.SummaryOnly, ForecastOutput.Trajectories, paging);
            AddTable(plan.Layout.YearsKept > 0, ForecastOutput.Yearly, paging);
            files.Add(new PartialFile(output.PathOf(SumsName), output));
            sums = new DrawSums(plan, paging, files[^1]);
            ledger = new Ledger(output, files);
            for (long kept = ledger.Recover(fingerprint); Pages < kept;)
            {
                Write(paging[Pages], null);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The pages finished so far, those of an earlier run among them.</summary>
    public long Pages { get; private set; }

    public long Trajectories { get; private set; }

    public void Append(Page page, BatchResults results)
    {
        Write(page, results);
        ledger.RecordPage();
    }

    /// <summary>Writes the summary, puts every file in place, and returns their names.</summary>
    public IReadOnlyList<string> Finish(RunContext context)
    {
        using (var summary = new AtomicFile(output.PathOf(ForecastOutput.Summary)))
        {
            using (var text = new StreamWriter(summary.Stream, leaveOpen: true))
            {
                ForecastSummary.Write(text, plan, sums.ReadSeries(), context);
            }

            // All that can fail for want of room comes before the first rename.
            tables.ForEach(table => table.Finish());
            files[..^1].ForEach(file => file.Settle());
            summary.Commit();
        }

        files[..^1].ForEach(file => file.Publish());
        ledger.Delete();
        files[^1].Delete();
        return [.. tableNames, ForecastOutput.Summary];
    }

    public void Dispose()
    {
        tables.ForEach(table => table.Dispose());
        files.ForEach(file => file.Dispose());
        ledger?.Dispose();
    }

    private void AddTable(bool isWanted, string name, Paging paging)
    {
        if (isWanted)
        {
            tableNames.Add(name);
            files.Add(new PartialFile(output.PathOf(name), output));
            tables.Add(new TrajectoryWriter(plan, paging, name == ForecastOutput.Yearly, files[^1], output));
        }
    }

    private void Write(Page page, BatchResults? results)
    {
        tables.ForEach(table => table.Write(page, results));
        sums.Write(page, results);
        Pages++;
        Trajectories += page.Trajectories;
    }
}
