using System.Globalization;

namespace MarketModels.Modeling;

/// <summary>A number for each member of a family, which prints as a table with a column for each index.</summary>
internal sealed class FamilyValues<TKey> : Dictionary<TKey, double>
    where TKey : notnull
{
    private const int RowsShown = 50;

    private readonly Set<TKey> _keys;
    private readonly string _heading;

    public FamilyValues(string heading, Set<TKey> keys, IEnumerable<double> numbers)
        : base(keys.Zip(numbers, KeyValuePair.Create)) => (_heading, _keys) = (heading, keys);

    public override string ToString() => ToTable(RowsShown);

    public string ToTable(int mostRows = int.MaxValue)
    {
        string[][] rows = [Headings(), .. _keys.Take(mostRows).Select(key => Row(key, Labels.Number(this[key])))];
        int[] widths = [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];
        var lines = rows.Select(row => string.Join("  ", row.Select(
            (cell, column) => column < row.Length - 1 ? cell.PadRight(widths[column]) : cell.PadLeft(widths[column]))));
        return string.Join('\n', Count > mostRows ? lines.Append($"… {Count - mostRows} more") : lines);
    }

    public string ToCsv() => string.Concat(
        _keys.Select(key => Row(key, Labels.Of(this[key]))).Prepend(Headings())
            .Select(row => string.Join(',', row.Select(Field)) + "\n"));

    // A negative number is no formula.
    private static string Field(string cell) =>
        double.TryParse(cell, NumberStyles.Float & ~NumberStyles.AllowLeadingWhite & ~NumberStyles.AllowTrailingWhite,
            CultureInfo.InvariantCulture, out _) ? cell : CsvField.Of(cell);

    private string[] Headings() => [.. _keys.Headings, _heading];

    private string[] Row(TKey key, string number) => [.. _keys.Cells(key), number];
}
