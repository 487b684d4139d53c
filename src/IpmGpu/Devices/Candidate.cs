namespace IpmGpu.Devices;

/// <summary>A device that was found, not yet checked; or the reason why there is none of a kind.</summary>
internal sealed record Candidate(DeviceKind Kind, string Name, Func<Device>? Create)
{
    public bool IsGpu { get; init; }

    /// <summary>What rules it out before it is even opened.</summary>
    public string? Problem { get; init; }

    public static Candidate None(DeviceKind kind, string reason) => new(kind, "none", null) { Problem = reason };

    /// <summary>The device, if it passes its self-check; otherwise why it is rejected.</summary>
    public (Device? Device, string? Problem) Open()
    {
        if (Problem is not null || Create is null)
        {
            return (null, Problem);
        }

        Device? device = null;
        string? problem;
        try
        {
            device = Create();
            problem = Kind != DeviceKind.Cpu && SelfCheck.Run(device) is { } difference
                ? $"it failed its self-check: {difference}"
                : null;
        }
        catch (Exception failure) when (failure is not OutOfMemoryException)
        {
            // Drivers and ILGPU's compiler throw many kinds of exception, and each means the same here.
            problem = $"it could not run its self-check: {failure.GetBaseException().Message.ReplaceLineEndings(" ")}";
        }

        if (problem is null)
        {
            return (device, null);
        }

        device?.Dispose();
        return (null, problem);
    }
}
