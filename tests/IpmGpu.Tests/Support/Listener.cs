namespace IpmGpu.Tests.Support;

/// <summary>Keeps a run's warnings, and ignores its progress.</summary>
internal sealed class Listener : IRunObserver
{
    public List<string> Warnings { get; } = [];

    public void Progress(string stage, double fraction, string detail)
    {
    }

    public void Warning(string message) => Warnings.Add(message);
}
