namespace IpmGpu.Output;

/// <summary>A folder for results, held against other runs by a lock that ends with the process.</summary>
internal sealed class OutputFolder : IDisposable
{
    private const string Bookkeeping = ".ipmgpu";

    private readonly FileStream lockFile;

    public OutputFolder(string root)
    {
        Root = root;
        try
        {
            Directory.CreateDirectory(Path.Combine(root.Length > 0 ? root : throw NoName(), Bookkeeping));

            // The file stays: deleting it would let a second run lock the old one while a third makes a new one.
            lockFile = new FileStream(Hidden("lock"), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
        }
        catch (IOException) when (File.Exists(Hidden("lock")) && IsLocked(Hidden("lock")))
        {
            throw new InputException($"{root}: another run is using this folder. Wait, or choose another --out.");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{root}: results cannot be written here. {failure.Message}");
        }
    }

    public string Root { get; }

    public string this[string name] => Path.Combine(Root, name);

    /// <summary>The path of a file that users need not see.</summary>
    public string Hidden(string name) => Hidden(Root, name);

    /// <summary>The same in a folder that is only read.</summary>
    public static string Hidden(string root, string name) => Path.Combine(root, Bookkeeping, name);

    /// <summary>Does work that writes here. A stop or a failed write gets a message on how to carry on.</summary>
    public T Guard<T>(Func<T> work)
    {
        const string CarryOn = "repeat the command with --resume (and without --force) to carry on.";
        try
        {
            return work();
        }
        catch (OperationCanceledException stop)
        {
            throw new OperationCanceledException(
                $"Stopped. The work so far is saved in {Root}; {CarryOn}", stop, stop.CancellationToken);
        }
        catch (Exception failure) when (WriteFailure(failure) is { } cause)
        {
            throw new IOException($"Writing to {Root} failed: {cause}\nOnce there is room, {CarryOn}", failure);
        }
    }

    public void Dispose() => lockFile.Dispose();

    private static InputException NoName() => new("--out must name a folder.");

    // A lock stops even reading, which a read-only or full disk does not.
    private static bool IsLocked(string path)
    {
        try
        {
            File.OpenRead(path).Dispose();
            return false;
        }
        catch (IOException)
        {
            return true;
        }
    }

    private static string? WriteFailure(Exception failure) => failure.GetBaseException() switch
    {
        IOException cause => cause.Message,

        // .NET reports a write past a quota on file size as a bad argument, which only its words tell apart.
        ArgumentOutOfRangeException cause when cause.Message.Contains("file length", StringComparison.Ordinal) =>
            "a file has reached the largest size allowed there.",
        _ => null,
    };
}
