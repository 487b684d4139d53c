using ILGPU;
using ILGPU.Runtime.CPU;
using ILGPU.Runtime.OpenCL;
using IpmGpu.Devices;
using Device = IpmGpu.Devices.Device;

namespace IpmGpu.Tests.Support;

internal static class TestDevices
{
    /// <summary>Opens a device, and skips the calling test when this machine has none of the kind.</summary>
    public static Device Open(DeviceKind kind)
    {
        if (kind == DeviceKind.Cpu)
        {
            return new VectorDevice(2);
        }

        var context = Context.Create(builder => IlgpuDevice.Configure(
            kind == DeviceKind.OpenCL ? builder.OpenCL() : builder.DefaultCPU()));
        Skip.If(context.Devices.Length == 0, "There is no OpenCL device that ILGPU accepts.");
        return new IlgpuDevice(context.Devices[0].CreateAccelerator(context));
    }
}
