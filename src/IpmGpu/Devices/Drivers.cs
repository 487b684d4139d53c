using System.Runtime.InteropServices;
using System.Runtime.Loader;

namespace IpmGpu.Devices;

/// <summary>Looks for GPU drivers without loading ILGPU, which alone would take longer than a small forecast.</summary>
internal static unsafe class Drivers
{
    private static readonly Lazy<nint> CudaLibrary = new(() => Load(
        "cuda", OperatingSystem.IsWindows() ? ["nvcuda"] : ["libcuda.so.1", "/usr/lib/wsl/lib/libcuda.so.1"]));

    private static readonly Lazy<nint> OpenCLLibrary = new(() => Load(
        "OpenCL",
        OperatingSystem.IsWindows() ? ["OpenCL"]
        : OperatingSystem.IsMacOS() ? ["/System/Library/Frameworks/OpenCL.framework/OpenCL"]
        : ["libOpenCL.so", "libOpenCL.so.1"]));

    public static bool HasCuda => CudaLibrary.Value != 0;

    public static bool HasOpenCL => OpenCLLibrary.Value != 0;

    /// <summary>Whether any OpenCL platform has a GPU. Many machines have the library and no driver.</summary>
    public static bool HasOpenCLGpu()
    {
        const int MostPlatforms = 32;
        const ulong GpuType = 1 << 2;
        if (!HasOpenCL
            || !NativeLibrary.TryGetExport(OpenCLLibrary.Value, "clGetPlatformIDs", out nint listPlatforms)
            || !NativeLibrary.TryGetExport(OpenCLLibrary.Value, "clGetDeviceIDs", out nint listDevices))
        {
            return false;
        }

        nint* platforms = stackalloc nint[MostPlatforms];
        uint count = 0, gpus = 0;
        int status = ((delegate* unmanaged<uint, nint*, uint*, int>)listPlatforms)(MostPlatforms, platforms, &count);
        for (int i = 0; status == 0 && gpus == 0 && i < Math.Min(count, MostPlatforms); i++)
        {
            _ = ((delegate* unmanaged<nint, ulong, uint, nint*, uint*, int>)listDevices)(
                platforms[i], GpuType, 0, null, &gpus);
        }

        return gpus > 0;
    }

    private static nint Load(string importName, string[] files)
    {
        foreach (string file in files)
        {
            if (NativeLibrary.TryLoad(file, out nint library))
            {
                // ILGPU asks for the name without a version, which Linux has only with the development package.
                AssemblyLoadContext.Default.ResolvingUnmanagedDll += (_, name) => name == importName ? library : 0;
                return library;
            }
        }

        return 0;
    }
}
