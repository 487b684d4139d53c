using System.Reflection;

namespace IpmGpu.Cli;

/// <summary>The folders of the repository's scenarios/, which travel inside the executable.</summary>
internal static class Examples
{
    private const string Prefix = "scenarios/";

    private static readonly Assembly Executable = typeof(Examples).Assembly;

    private static readonly ILookup<string, (string Path, string Resource)> Files = Executable
        .GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
        .Order(StringComparer.Ordinal)
        .Select(resource => (Parts: resource[Prefix.Length..].Replace('\\', '/').Split('/', 2), Resource: resource))
        .ToLookup(file => file.Parts[0], file => (file.Parts[1], file.Resource), StringComparer.OrdinalIgnoreCase);

    public static IEnumerable<string> Names => Files.Select(example => example.Key);

    /// <summary>Returns the paths written.</summary>
    public static IReadOnlyList<string> Write(string name, string folder, bool replace)
    {
        if (!Files.Contains(name))
        {
            throw new InputException($"There is no example called '{name}'. There are: {string.Join(", ", Names)}.");
        }

        var files = Files[name].Select(file => (Path: Path.Combine(folder, file.Path), file.Resource)).ToList();
        if (!replace && files.Select(file => file.Path).FirstOrDefault(Path.Exists) is { } present)
        {
            throw new InputException($"{present} already exists. Give --force to replace it, or choose another --out.");
        }

        try
        {
            files.ForEach(file => Extract(file.Resource, file.Path));
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{folder}: the example cannot be written here. {failure.Message}");
        }

        return [.. files.Select(file => file.Path)];
    }

    private static void Extract(string resource, string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
        using Stream source = Executable.GetManifestResourceStream(resource)!;
        using FileStream target = File.Create(path);
        source.CopyTo(target);
        if (path.EndsWith(".sh", StringComparison.Ordinal) && !OperatingSystem.IsWindows())
        {
            File.SetUnixFileMode(path, File.GetUnixFileMode(path) | UnixFileMode.UserExecute);
        }
    }
}
