using System.Text;
using OxyPlot;

namespace MarketModels.Studies;

/// <summary>Makes a user's text safe to draw, and measures it without any installed font.</summary>
internal sealed class ChartText() : PdfRenderContext(1, 1, OxyColors.White), IRenderContext
{
    private const double PixelsPerPoint = 96.0 / 72;

    private static readonly Lock Gate = new();
    private static readonly PdfRenderContext Helvetica = new(1, 1, OxyColors.White);

    /// <summary>At most so many letters, all legal in XML, with nothing that OxyPlot takes for a subscript.</summary>
    public static string Plain(string text, int longest)
    {
        Rune[] letters = [.. ResultTable.Printable(text).EnumerateRunes().Where(rune => rune.Value is not (0xFFFE or 0xFFFF))];
        string kept = letters.Length > longest ? string.Concat(letters[..(longest - 1)]) + "…" : string.Concat(letters);
        return kept.Replace("_{", "_\u200B{", StringComparison.Ordinal).Replace("^{", "^\u200B{", StringComparison.Ordinal);
    }

    // The built-in widths end with ASCII. Other letters count as a digit, and East Asian ones as two.
    public static double Width(string text, double size, double weight = FontWeights.Normal)
    {
        string ascii = string.Concat(text.Select(letter => letter < 0x7F ? letter.ToString() : letter < 0x2E80 ? "0" : "00"));
        lock (Gate)
            return Helvetica.MeasureText(ascii, "Arial", size * PixelsPerPoint, weight).Width;
    }

    OxySize IRenderContext.MeasureText(string text, string? fontFamily, double fontSize, double fontWeight) =>
        new(Width(text ?? "", fontSize, fontWeight), 1.15 * fontSize);
}
