using System.Globalization;
using CsvHelper;
using CsvHelper.Configuration;

namespace MarketModels.Scenarios;

/// <summary>Splits delimited text into rows, and writes text as a field.</summary>
internal static class CsvText
{
    /// <summary>The rows that are not empty.</summary>
    /// <remarks>
    /// A spreadsheet that opened a file as one column saves each line in quotes, so such a line is split again.
    /// </remarks>
    public static IEnumerable<TableRow> Rows(string text, char separator) => Split(text, separator).Select(row =>
        row.Cells is [var line] && line.Contains(separator, StringComparison.Ordinal)
        && Split(line, separator).ToList() is [var inner]
            ? inner with { Line = row.Line }
            : row);

    private static IEnumerable<TableRow> Split(string text, char separator)
    {
        var settings = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator.ToString(),
            BadDataFound = null,
            IgnoreBlankLines = false,
            TrimOptions = TrimOptions.Trim,
        };
        using var parser = new CsvParser(new StringReader(text), settings);
        for (int line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            var row = TableRow.Trimmed(line, parser.Record!);
            if (row.Cells.Any(cell => cell.Contains('\n', StringComparison.Ordinal)) && parser.RawRecord.Count('"') % 2 == 1)
                row = row with { HasOpenQuote = true };
            if (row.Cells.Length > 0)
                yield return row;
        }
    }
}
