namespace IpmGpu.Devices;

/// <summary>The device that was asked for by name cannot be used. The message says why.</summary>
public sealed class DeviceException : Exception
{
    internal DeviceException(string message)
        : base(message)
    {
    }
}
