using System.Security.Cryptography;
using IpmGpu.Tables;

namespace IpmGpu.Output;

/// <param name="Path">The file as it was named.</param>
/// <param name="Sha256">Null for a pipe, which cannot be read twice.</param>
internal sealed record InputChecksum(string Path, string? Sha256)
{
    /// <summary>Short enough for a message. A pipe's never matches, since nothing shows that it is unchanged.</summary>
    public string Fingerprint { get; } = Sha256 is null ? $"pipe {Guid.NewGuid()}" : $"checksum {Sha256[..16]}";

    public static InputChecksum Of(string location)
    {
        var named = new FileInfo(TableSource.Parse(location).Path);
        FileSystemInfo? target = named.LinkTarget is null ? named : named.ResolveLinkTarget(returnFinalTarget: true);
        if (target is not FileInfo { Exists: true, Length: > 0 })
        {
            return new(location, null);
        }

        using var file = new FileStream(named.FullName, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        return new(location, Convert.ToHexStringLower(SHA256.HashData(file)));
    }
}
