using System.Text.RegularExpressions;

namespace MarketModels.Scenarios;

/// <summary>Picks the rows of one area, and refuses to mix several.</summary>
internal sealed partial class RowFilter
{
    private const int MostValuesListed = 50;

    private readonly Table _table;
    private readonly (int Column, string Value, HashSet<string> Seen)[] _tests;
    private readonly int[] _areaColumns;
    private TableRow? _firstKept;

    public RowFilter(Table table, IReadOnlyDictionary<string, string>? filter, IReadOnlyCollection<int> values)
    {
        _table = table;
        _tests = [.. filter?.Select(test => (table.Column(test.Key), test.Value.Trim(), new HashSet<string>())) ?? []];
        _areaColumns =
            [.. Enumerable.Range(0, table.Names.Count).Where(at => !values.Contains(at) && AreaName().IsMatch(table.Names[at]))];
    }

    /// <summary>What a cell such as Y, true or 0 says, if it is a flag.</summary>
    public static bool? Truth(string cell) =>
        cell.ToUpperInvariant() switch
        {
            "Y" or "YES" or "T" or "TRUE" or "1" => true,
            "N" or "NO" or "F" or "FALSE" or "0" => false,
            _ => null,
        };

    public IEnumerable<TableRow> Rows() => _table.Rows().Where(Accepts);

    private bool Accepts(TableRow row)
    {
        bool accepted = true;
        foreach ((int column, string value, HashSet<string> seen) in _tests)
        {
            if (seen.Count < MostValuesListed)
                seen.Add(row[column]);
            accepted &= Same(row[column], value);
        }
        return accepted;
    }

    public void CheckSameArea(TableRow row)
    {
        _firstKept ??= row;
        foreach (int column in _areaColumns)
        {
            if (!Same(row[column], _firstKept[column]) && row[column].Length > 0 && _firstKept[column].Length > 0)
                throw _table.Error(row.Line, "the file holds several areas. " + Advice(column, _firstKept, row));
        }
    }

    public InputException NothingKept()
    {
        foreach ((int column, string value, HashSet<string> seen) in _tests)
        {
            if (!seen.Any(each => Same(each, value)))
            {
                return new InputException(_table.Place,
                    $"no row has {_table.Names[column]} = '{value}'. {Spelling.Suggest(value, seen)}");
            }
        }
        return new InputException(_table.Place, _tests.Length > 0 ? "no row passes the whole filter." : "no row has a time.");
    }

    /// <summary>How to keep one of two rows that a column sets apart.</summary>
    public string Advice(int column, TableRow first, TableRow second) =>
        $"'{_table.Names[column]}' has {Spelling.Quote(first[column])} and {Spelling.Quote(second[column])}; "
        + $"choose one with the option 'filter', such as {_table.Names[column]}={first[column]} "
        + $"or {_table.Names[column]}={second[column]}.";

    private static bool Same(string a, string b) => NameComparer.Same(a, b);

    [GeneratedRegex("^(price|bidding|market)?[ _]?(area|zone|region|country|municipality)[ _]?(no|code|name|id)?$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex AreaName();
}
