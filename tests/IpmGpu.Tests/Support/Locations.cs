namespace IpmGpu.Tests.Support;

/// <summary>Where tests find the repository's files and the reference material.</summary>
internal static class Locations
{
    public static string InRepository(string relativePath)
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "IpmGpu.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run outside the repository.");
        }

        return Path.Combine(folder.FullName, relativePath);
    }

    /// <summary>A path in the reference material. Skips the calling test when there is none.</summary>
    public static string InReference(string relativePath)
    {
        string? root = Environment.GetEnvironmentVariable("IPMGPU_REFERENCE");
        Skip.IfNot(Directory.Exists(root), "IPMGPU_REFERENCE does not name the folder of reference material.");
        return Path.GetFullPath(Path.Combine(root, relativePath));
    }
}
