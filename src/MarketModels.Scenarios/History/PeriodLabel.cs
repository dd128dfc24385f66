using System.Globalization;
using System.Text.RegularExpressions;

namespace MarketModels.Scenarios;

/// <summary>The number of an hour or a period in its day, as in '7', '02X', 'HE 7', 'Hour 3B' or 'H7Q2'.</summary>
/// <param name="Number">The number, from 0 or from 1.</param>
/// <param name="Minute">The start within the hour, where the hour has parts.</param>
/// <param name="Repeat">The mark of a doubled hour.</param>
internal readonly partial record struct PeriodLabel(int Number, int Minute = 0, Repeat Repeat = Repeat.Unmarked)
{
    /// <summary>Five minutes on a day of 25 hours.</summary>
    public const int Most = 300;

    public static PeriodLabel? Parse(string text)
    {
        if (int.TryParse(text, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out int number))
            return number <= Most ? new PeriodLabel(number) : null;
        if (text.Length > 24 || Pattern().Match(text) is not { Success: true } label)
            return null;
        number = int.Parse(label.Groups["number"].ValueSpan, CultureInfo.InvariantCulture);
        int minute = label.Groups["quarter"].ValueSpan is [var quarter] ? 15 * (quarter - '1') : 0;
        return number <= Most ? new PeriodLabel(number, minute, Stamp.RepeatOf(label.Groups["mark"].Value)) : null;
    }

    /// <summary>The length of a period, if so many make a day of 23, 24 or 25 hours.</summary>
    public static int? MinutesIfWholeDay(int periods) => periods switch
    {
        23 or 24 or 25 => 60,
        46 or 48 or 50 => 30,
        92 or 96 or 100 => 15,
        138 or 144 or 150 => 10,
        276 or 288 or 300 => 5,
        _ => null,
    };

    [GeneratedRegex("""
        ^((h[ehr]?|hour([\s_]?ending)?|hora|heure|ora|uur|stunde|s?p|ph|p[eé]riod[eo]?|qh?)[\s_.]?)?
        (?<number>[0-9]{1,3}) (,0+|:00|\s?h)? \s? (?<mark>DST|[ABX*])? ([\s_]?Q(?<quarter>[1-4]))?$
        """, RegexOptions.IgnoreCase | RegexOptions.CultureInvariant | RegexOptions.ExplicitCapture
        | RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Pattern();
}
