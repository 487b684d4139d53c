using System.Text;

namespace IpmGpu.Tables;

/// <summary>Ids as two people might write them.</summary>
internal static class Identifier
{
    /// <summary>
    /// An id without case, punctuation or leading zeros, so that 692-P is 692p and 007 is 7, while 1-12 is not 11-2.
    /// </summary>
    public static string Loosen(string id)
    {
        int digits = id.AsSpan().IndexOfAnyExceptInRange('0', '9');
        if (digits < 0 && id is [not '0', ..])
        {
            return id;
        }

        // pandas writes 7 as 7.0 once a column has a blank.
        var text = digits > 0 && id.AsSpan(digits) is ".0" or ",0" ? id.AsSpan(0, digits) : id;
        var loose = new StringBuilder(text.Length);
        bool inNumber = false;
        for (int i = 0; i < text.Length; i++)
        {
            bool isDigit = char.IsAsciiDigit(text[i]);
            bool isLeadingZero = !inNumber && text[i..] is ['0', >= '0' and <= '9', ..];
            if (isDigit && !inNumber && loose.Length > 0 && char.IsAsciiDigit(loose[^1]))
            {
                loose.Append('-');
            }

            if (char.IsLetterOrDigit(text[i]) && !isLeadingZero)
            {
                loose.Append(char.ToLowerInvariant(text[i]));
            }

            inNumber = isDigit && !isLeadingZero;
        }

        return loose.Length == 0 ? id : loose.ToString();
    }
}
