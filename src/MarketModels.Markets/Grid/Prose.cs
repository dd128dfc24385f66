namespace MarketModels.Markets;

/// <summary>Pieces of messages.</summary>
internal static class Prose
{
    private const int MostNamed = 6;

    /// <summary>"a, b and c", or the first few and a count of the rest.</summary>
    public static string List<T>(IEnumerable<T> items)
    {
        string[] names = [.. items.Select(item => $"{item}")];
        if (names.Length > MostNamed)
            names = [.. names[..(MostNamed - 1)], FormattableString.Invariant($"{names.Length - MostNamed + 1} more")];
        return names is [_, .., var last] ? $"{string.Join(", ", names[..^1])} and {last}" : string.Concat(names);
    }
}
