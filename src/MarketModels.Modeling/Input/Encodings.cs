using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace MarketModels;

/// <summary>Chooses the encoding of a user's text, and tells when the choice looks wrong.</summary>
internal static partial class Encodings
{
    private const string Examples = "shift_jis, gb18030, windows-1250, windows-1251 or macintosh";

    /// <summary>What the bytes show themselves wins over the name. With neither, it is Windows-1252.</summary>
    public static Encoding Of(ReadOnlySpan<byte> bytes, string? name)
    {
        Encoding? named = name is null ? null : Find(name);
        return bytes switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0xFF, 0xFE, ..] or [not 0, 0, _, 0, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] or [0, not 0, 0, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
            _ when named is not null && Ascii.IsValid(bytes) => named,
            _ when Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => named ?? CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
    }

    /// <summary>A sentence on text that looks wrongly decoded, or null.</summary>
    public static string? Doubt(ReadOnlySpan<byte> bytes, string text, string? name)
    {
        string top = text[..Math.Min(text.Length, 20_000)];
        if (Ascii.IsValid(top))
            return null;
        bool guessed = name is null && Of(bytes, null).CodePage == 1252;
        if ((guessed ? NoWesternText() : DecodedTwice()).Match(top) is not { Success: true } odd)
            return null;
        int start = top.LastIndexOfAny(['\n', ',', ';', '\t'], odd.Index) + 1;
        int end = top.IndexOfAny(['\n', ',', ';', '\t'], odd.Index) is >= 0 and int stop ? stop : top.Length;
        return $"The text looks wrongly decoded, as in {Spelling.Quote(top.AsSpan(start..end))}. " + (guessed
            ? $"It was read as Windows-1252; name its encoding with the option 'encoding', such as {Examples}."
            : "It may have been opened in a wrong encoding and saved again.");
    }

    // A byte that the encoding does not have is an error.
    private static Encoding Find(string name)
    {
        string plain = name.Trim().ToLowerInvariant();
        plain = plain switch
        {
            "sjis" or "shiftjis" => "shift_jis",
            "macroman" or "mac-roman" or "mac_roman" or "mac" => "macintosh",
            "utf8" or "utf-8-sig" => "utf-8",
            "latin-1" => "latin1",
            ['c', 'p', >= '0' and <= '9', ..] => plain[2..],
            _ => plain,
        };
        var (write, read, pages) =
            (EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback, CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(plain, NumberStyles.None, CultureInfo.InvariantCulture, out int page) && page > 0
                ? pages.GetEncoding(page, write, read) ?? Encoding.GetEncoding(page, write, read)
                : pages.GetEncoding(plain, write, read) ?? Encoding.GetEncoding(plain, write, read);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException("option 'encoding'",
                $"there is no encoding '{name}'; expected a name such as utf-8, {Examples}.", error);
        }
    }

    // Unused codes, four accented letters in a row, one among digits, or a capital or a sign within a word.
    [GeneratedRegex(@"[\u0080-\u009Fƒ]|[\u00A1-\uFFFF]{4}|[0-9][À-ÖØ-Þ][-0-9]"
        + @"|[a-z][À-ÖØ-ÞŠŽŸŒ‚„†‡ˆ‰‹›¿¹³¯][a-z]|[ÃÂ][\u00A0-\u00BF]")]
    private static partial Regex NoWesternText();

    // The replacement character, or UTF-8 that was read as Windows-1252.
    [GeneratedRegex(@"\uFFFD|[ÃÂ][\u00A0-\u00BF]|â‚¬|â€")]
    private static partial Regex DecodedTwice();
}
