using System.Security.Cryptography;
using IpmGpu.Inference;

namespace IpmGpu.Output;

/// <summary>A sampler's state on disk: the format's version, the state's SHA-256, then the state.</summary>
internal sealed class CheckpointFile(string path, TimeSpan interval, TimeProvider clock) : ICheckpointStore
{
    /// <summary>On a slow disk, or with a large state, saves thin out to take at most 2.5% of the time.</summary>
    private const int WorkPerSave = 40;

    private long lastSave = clock.GetTimestamp();
    private TimeSpan saveTime;

    public bool IsDue =>
        clock.GetElapsedTime(lastSave) is var since && since >= interval && since >= WorkPerSave * saveTime;

    private static ReadOnlySpan<byte> Header => "ipmgpu checkpoint 1\n"u8;

    public byte[]? Load()
    {
        if (!File.Exists(path))
        {
            return null;
        }

        ReadOnlySpan<byte> bytes = File.ReadAllBytes(path);
        int start = Header.Length + SHA256.HashSizeInBytes;
        return bytes.Length >= start && bytes.StartsWith(Header)
            && bytes[Header.Length..start].SequenceEqual(SHA256.HashData(bytes[start..]))
            ? bytes[start..].ToArray()
            : throw new InputException(
                $"{path}: the checkpoint is damaged, or from another version. Delete it to fit again from the start.");
    }

    public void Save(byte[] state)
    {
        long started = clock.GetTimestamp();
        AtomicFile.Write(path, stream =>
        {
            stream.Write(Header);
            stream.Write(SHA256.HashData(state));
            stream.Write(state);
        });
        lastSave = clock.GetTimestamp();
        saveTime = clock.GetElapsedTime(started, lastSave);
    }
}
