namespace IpmGpu.Cli;

/// <summary>Results go to <see cref="Output"/>; progress, notes and warnings to standard error.</summary>
/// <param name="isInteractive">Whether standard error is a screen, where one line of progress is redrawn.</param>
internal sealed class Terminal(TextWriter output, TextWriter errors, bool isInteractive, CancellationToken cancellation)
    : IRunObserver
{
    private const int Columns = 79;

    // A log gets a line now and then, a screen several a second.
    private readonly ProgressMeter meter = new(TimeProvider.System, TimeSpan.FromSeconds(isInteractive ? 0.2 : 10));
    private int drawn;

    public TextWriter Output => output;

    public CancellationToken Cancellation => cancellation;

    public void Progress(string stage, double fraction, string detail)
    {
        if (meter.Update(stage, fraction, detail) is not { } line)
        {
            return;
        }

        if (isInteractive)
        {
            // A line that wrapped could not be redrawn.
            line = line[..Math.Min(line.Length, Columns)];
            errors.Write($"\r{line.PadRight(drawn)}");
            drawn = line.Length;
        }
        else
        {
            errors.WriteLine(line);
        }
    }

    public void Warning(string message) => Note($"warning: {message}");

    public void Error(string message) => Note($"ipmgpu: {message}");

    public void Note(string message)
    {
        EndProgress();
        errors.WriteLine(message);
    }

    public void EndProgress()
    {
        if (drawn > 0)
        {
            errors.Write($"\r{new string(' ', drawn)}\r");
            drawn = 0;
        }
    }
}
