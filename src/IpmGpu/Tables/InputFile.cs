using System.IO.Compression;

namespace IpmGpu.Tables;

/// <summary>Reads a user's file whole, up to a limit. Pipes and gzip files work too.</summary>
internal static class InputFile
{
    public static byte[] Read(string path, int limit)
    {
        try
        {
            if (Directory.Exists(path))
            {
                throw new InputException($"{path}: this is a folder, not a file.");
            }

            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            byte[] bytes = ReadToEnd(file, path, limit);
            if (bytes is not [0x1f, 0x8b, ..])
            {
                return bytes;
            }

            using var unpacked = new GZipStream(new MemoryStream(bytes), CompressionMode.Decompress);
            return ReadToEnd(unpacked, path, limit);
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: the file does not exist.");
        }
        catch (Exception e)
            when (e is IOException or UnauthorizedAccessException or ArgumentException or InvalidDataException)
        {
            throw new InputException($"{path}: the file cannot be read. {e.Message}");
        }
    }

    public static InputException TooLarge(string path, int limit) =>
        new($"{path}: the contents are larger than the limit of {limit >> 20} MiB.");

    private static byte[] ReadToEnd(Stream stream, string path, int limit)
    {
        long known = stream.CanSeek ? stream.Length : 0;
        using var contents = new MemoryStream(known <= limit ? (int)known : throw TooLarge(path, limit));
        byte[] buffer = new byte[1 << 16];
        for (int read; (read = stream.Read(buffer)) > 0;)
        {
            contents.Write(buffer, 0, contents.Length + read <= limit ? read : throw TooLarge(path, limit));
        }

        return contents.Length == contents.Capacity ? contents.GetBuffer() : contents.ToArray();
    }
}
