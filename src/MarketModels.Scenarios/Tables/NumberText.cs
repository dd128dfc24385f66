using System.Globalization;

namespace MarketModels.Scenarios;

/// <summary>Numbers as people write them, under a known decimal mark.</summary>
internal static class NumberText
{
    private const int LongestNumber = 64;

    private static readonly HashSet<string> Missing = new(StringComparer.OrdinalIgnoreCase)
    {
        "", "-", "--", "–", "—", "NA", "N/A", "#N/A", "#NV", "n/e", "n.a.", "NaN", "null", "None",
        "ND", "N/D", "#N/D", "n.d.",
    };

    public static bool IsMissing(string text) => Missing.Contains(text);

    public static bool IsNumber(string text) => !double.IsNaN(Parse(text, '.')) || !double.IsNaN(Parse(text, ','));

    /// <summary>The finite number, or NaN if the text is none. Thousands separators must stand every three digits.</summary>
    public static double Parse(string text, char decimalMark)
    {
        if (text.Length is 0 or > LongestNumber)
            return double.NaN;
        if (Short(text, decimalMark) is { } value)
            return value;
        Span<char> plain = stackalloc char[LongestNumber];
        int length = 0, digits = 0;
        bool grouped = false, inWholePart = true;
        foreach (char c in text)
        {
            if (char.IsAsciiDigit(c))
            {
                plain[length++] = c;
                digits++;
            }
            else if (c != decimalMark && c is '.' or ',' or ' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '’')
            {
                if (!inWholePart || (grouped ? digits != 3 : digits is < 1 or > 3 || plain[length - digits] == '0'))
                    return double.NaN;
                (grouped, digits) = (true, 0);
            }
            else if (c is '-' or '+' or '−' or '–')
            {
                plain[length++] = c == '+' ? c : '-';
            }
            else if ((c == decimalMark || c is 'e' or 'E') && !(inWholePart && grouped && digits != 3))
            {
                plain[length++] = c == decimalMark ? '.' : c;
                inWholePart = false;
            }
            else
            {
                return double.NaN;
            }
        }
        return !(inWholePart && grouped && digits != 3)
            && double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
            && double.IsFinite(number) ? number : double.NaN;
    }

    // Up to 15 digits and a power of ten are both exact, so their quotient is the nearest number to the text.
    private static double? Short(string text, char decimalMark)
    {
        var (digits, scale) = (0L, 0L);
        if (text.Length > 15 || !char.IsAsciiDigit(text[0]))
            return null;
        foreach (char c in text)
        {
            if (char.IsAsciiDigit(c))
                (digits, scale) = (10 * digits + (c - '0'), 10 * scale);
            else if (c == decimalMark && scale == 0)
                scale = 1;
            else
                return null;
        }
        return (double)digits / Math.Max(1, scale);
    }
}
