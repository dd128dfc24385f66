namespace MarketModels;

/// <summary>Text in the CSV files that the library writes.</summary>
internal static class CsvField
{
    private const string GuardedStarts = "#=+-@\t\r";

    /// <summary>Text as a CSV field, with an apostrophe before what would be taken for a formula or a comment.</summary>
    public static string Of(string text)
    {
        string guarded = NeedsGuard(text.TrimStart('\'')) ? "'" + text : text;
        bool plain = !guarded.Any(",;|\"\t\r\n".Contains);
        return plain ? guarded : $"\"{guarded.Replace("\"", "\"\"", StringComparison.Ordinal)}\"";
    }

    /// <summary>Removes the apostrophe that <see cref="Of"/> adds.</summary>
    public static string Unguard(string text) => text.StartsWith('\'') && NeedsGuard(text.TrimStart('\'')) ? text[1..] : text;

    private static bool NeedsGuard(string text) => text.Length > 0 && GuardedStarts.Contains(text[0], StringComparison.Ordinal);
}
