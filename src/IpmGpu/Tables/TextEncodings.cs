using System.Text;
using System.Text.Unicode;

namespace IpmGpu.Tables;

/// <summary>Finds how a text file is encoded.</summary>
internal static class TextEncodings
{
    private const int Windows1252 = 1252;

    /// <summary>Follows a byte-order mark, else tries UTF-16 and UTF-8, else takes a legacy code page.</summary>
    /// <param name="bytes">The whole file.</param>
    /// <param name="legacy">The code page of a file that is not Unicode. Absent: Windows-1252.</param>
    public static Encoding Detect(ReadOnlySpan<byte> bytes, Encoding? legacy = null) => bytes switch
    {
        [0xff, 0xfe, 0, 0, ..] => Encoding.UTF32,
        [0, 0, 0xfe, 0xff, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
        [0xff, 0xfe, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xfe, 0xff, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xef, 0xbb, 0xbf, ..] => Encoding.UTF8,
        _ when Utf8.IsValid(bytes) => Encoding.UTF8,
        _ => legacy ?? CodePagesEncodingProvider.Instance.GetEncoding(Windows1252)!,
    };

    public static StreamReader Open(byte[] bytes, Encoding encoding) =>
        new(new MemoryStream(bytes), encoding, detectEncodingFromByteOrderMarks: false);

    /// <summary>The encoding with a name such as <c>windows-1250</c>, or null.</summary>
    public static Encoding? Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception e) when (e is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }
}
