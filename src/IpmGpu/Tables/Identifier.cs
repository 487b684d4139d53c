using System.Text.RegularExpressions;

namespace IpmGpu.Tables;

/// <summary>Ids as two people might write them.</summary>
internal static partial class Identifier
{
    /// <summary>
    /// An id without case, punctuation or leading zeros, so that 692-P is 692p and 007 is 7, while 1-12 is not 11-2.
    /// </summary>
    public static string Loosen(string id)
    {
        if (id is [not '0', ..] && !id.AsSpan().ContainsAnyExceptInRange('0', '9'))
        {
            return id;
        }

        // pandas writes 7 as 7.0 once a column has a blank.
        string bare = LeadingZeros().Replace(DecimalZeros().Replace(id, ""), "");
        string loose = Punctuation().Replace(bare, match => IsBetweenDigits(bare, match) ? "-" : "");
        return loose == "" ? id : loose.ToLowerInvariant();
    }

    private static bool IsBetweenDigits(string text, Match match) =>
        match.Index > 0 && match.Index + match.Length < text.Length
        && char.IsDigit(text[match.Index - 1]) && char.IsDigit(text[match.Index + match.Length]);

    [GeneratedRegex(@"(?<=^[0-9]+)[.,]0+$", RegexOptions.RightToLeft)]
    private static partial Regex DecimalZeros();

    [GeneratedRegex("(?<![0-9])0+(?=[0-9])")]
    private static partial Regex LeadingZeros();

    [GeneratedRegex(@"[^\p{L}\p{N}]+")]
    private static partial Regex Punctuation();
}
