using System.Security.Cryptography;
using System.Text;
using IpmGpu.Inference.Sampling;

namespace IpmGpu.Output;

/// <summary>A sampler's state on disk: its state version, the state's SHA-256, then the state.</summary>
internal sealed class CheckpointFile(string path, TimeSpan interval, TimeProvider clock) : ICheckpointStore
{
    /// <summary>On a slow disk, or with a large state, saves thin out to take at most 2.5% of the time.</summary>
    private const int WorkPerSave = 40;

    private const string Title = "ipmgpu checkpoint ";

    private static readonly byte[] Header = Encoding.ASCII.GetBytes($"{Title}{Sampler.StateVersion}\n");

    private long lastSave = clock.GetTimestamp();
    private TimeSpan saveTime;

    public PooledChains? Pooled { get; init; }

    public bool IsDue =>
        clock.GetElapsedTime(lastSave) is var since && since >= interval && since >= WorkPerSave * saveTime;

    /// <summary>Whether the file is a checkpoint of another state version, from which no fit can go on.</summary>
    public static bool IsOfAnotherVersion(string path)
    {
        if (!File.Exists(path))
        {
            return false;
        }

        using FileStream file = File.OpenRead(path);
        byte[] start = new byte[2 * Header.Length];
        int length = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        return Encoding.ASCII.GetString(start, 0, length).Split('\n') is [var line, _, ..]
            && line.StartsWith(Title, StringComparison.Ordinal)
            && int.TryParse(line[Title.Length..], out int version)
            && version != Sampler.StateVersion;
    }

    public byte[]? Load()
    {
        if (!File.Exists(path))
        {
            return null;
        }

        using FileStream file = File.OpenRead(path);
        byte[] start = new byte[Header.Length + SHA256.HashSizeInBytes];
        bool isWhole = file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false) == start.Length;
        byte[] state = new byte[file.Length - file.Position];
        file.ReadExactly(state);
        return isWhole && start.SequenceEqual([.. Header, .. SHA256.HashData(state)])
            ? state
            : throw new InputException(
                $"{path}: the checkpoint is damaged, or from another version. Delete it to fit again from the start.");
    }

    public void Save(Action<Stream> write)
    {
        long started = clock.GetTimestamp();
        AtomicFile.Write(path, stream =>
        {
            stream.Write([.. Header, .. new byte[SHA256.HashSizeInBytes]]);
            using var hash = SHA256.Create();
            using (var hashed = new CryptoStream(stream, hash, CryptoStreamMode.Write, leaveOpen: true))
            {
                write(hashed);
            }

            stream.Position = Header.Length;
            stream.Write(hash.Hash);
        });
        lastSave = clock.GetTimestamp();
        saveTime = clock.GetElapsedTime(started, lastSave);
    }
}
