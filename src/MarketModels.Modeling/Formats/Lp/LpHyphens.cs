namespace MarketModels.Modeling;

/// <summary>
/// Decides whether "gas-1" in an LP file is a name or a difference. The format says a difference, but Gurobi writes names as they
/// are and sets its operators off by spaces. One reading holds for the whole file.
/// </summary>
internal static class LpHyphens
{
    /// <summary>Chooses between two readings that both parse.</summary>
    /// <param name="split">Read with each hyphen as a minus.</param>
    /// <param name="joined">Read with each hyphen as part of a name.</param>
    public static FileModel Choose(FileModel split, FileModel joined)
    {
        var words = joined.Columns.Where(column => Parts(column).Length > 1).ToList();
        if (words.TrueForAll(word => Parts(word).All(IsVariable)))
            return split;
        var first = words.Find(word => !Parts(word).All(IsVariable))!;
        if (words.TrueForAll(word => !Parts(word).Any(IsVariable)))
            return AsNames(joined);

        // With "gas" in the file too, "gas-1" and "gas-2" could be either.
        var doubtful = words.Find(word => !Parts(word).Any(IsVariable))
            ?? words.Where(word => Parts(word)[^1].Length == 0).GroupBy(word => Parts(word)[0])
                .FirstOrDefault(numbered => numbered.Count() > 1)?.First();
        if (doubtful is not null)
        {
            throw joined.Error(
                doubtful.Line,
                $"{Spelling.Quote(doubtful.Name)} may be one name or a difference. Put spaces around each minus sign, or, to " +
                "show that hyphens belong to names, list one such name under Bounds.");
        }
        split.Warn(
            first.Line, $"{Spelling.Quote(first.Name)} is read as a difference. If it is one name, list it under Bounds.");
        return split;

        bool IsVariable(string part) => joined.ColumnPositions.ContainsKey(part);
    }

    /// <summary>The reading with hyphens in names, and a warning that says so.</summary>
    public static FileModel AsNames(FileModel joined)
    {
        if (joined.Columns.Find(column => Parts(column).Length > 1) is { } first)
        {
            joined.Warn(
                first.Line,
                $"{Spelling.Quote(first.Name)} is read as one name, like all words with a hyphen. For a difference, put spaces " +
                "around the minus sign.");
        }
        return joined;
    }

    // The variables that a word would name as a difference: "x-2y" has x and y, and "x-2" has x and an empty one.
    private static string[] Parts(FileColumn column)
    {
        List<string> parts = [];
        int start = 0, depth = 0;
        foreach (var (at, letter) in $"{column.Name}-".Index())
        {
            depth += letter == '[' ? 1 : letter == ']' ? -1 : 0;
            if (letter != '-' || depth > 0)
                continue;
            parts.Add(column.Name.AsSpan(start..at).TrimStart("0123456789.").ToString());
            start = at + 1;
        }
        return [.. parts];
    }
}
