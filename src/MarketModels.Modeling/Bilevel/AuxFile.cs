using System.Globalization;

namespace MarketModels.Modeling;

/// <summary>
/// Reads the AUX file of MibS and BOBILib, which marks the follower's part of a model file, by name or by index.
/// </summary>
internal sealed class AuxFile
{
    private const string Interdiction =
        "this is an interdiction problem in the short form of MibS (IC and IB), which is not supported. Write it out: add a " +
        "binary x for each follower variable y, the follower's rows y + u x <= u, where u is the upper bound of y, and the " +
        "leader's budget row. Then drop IC and IB.";

    private static readonly string[] Keywords =
    [
        "@NUMVARS", "@NUMCONSTRS", "@VARSBEGIN", "@VARSEND", "@CONSTRSBEGIN", "@CONSTRSEND", "@NAME", "@MPS", "@LP", "@OBJSENSE",
        "@NUMCONSTR", "@CONSTRBEGIN", "@CONSTREND", "@CONSTSBEGIN", "@CONSTSEND", "N", "M", "LC", "LR", "LO", "OS",
    ];

    private readonly string _path;
    private readonly ModelFile _model;
    private readonly (int Number, string Text)[] _lines;
    private readonly List<double> _costs = [];
    private readonly Dictionary<string, int> _counts = [];
    private readonly bool _usesNames;
    private int _next;

    public AuxFile(string text, string path, ModelFile model)
    {
        (_path, _model) = (path, model);
        _lines = [.. text.Split('\n').Select((line, index) => (index + 1, line.Trim()))
            .Where(line => line.Item2 is not ("" or ['*' or '#', ..]))];
        var entries = _lines.TakeWhile(line => !line.Text.StartsWith('@')).Select(line => Words(line.Text, 2)).ToList();

        // Such a file numbers columns that its model does not have, which would be the first error otherwise.
        if (entries.FindIndex(words => words is [var key, _] && key.ToUpperInvariant() is "IC" or "IB") is >= 0 and int budget)
            throw InputException.AtLine(path, _lines[budget].Number, Interdiction);
        _usesNames = entries.Exists(words =>
            words is [var key, var value] && key.ToUpperInvariant() is "LC" or "LR" && !value.All(char.IsAsciiDigit));
        while (_next < _lines.Length)
            ReadEntry(_lines[_next++].Text);
        CheckCount("N", "variables", Columns.Count);
        CheckCount("M", "rows", Rows.Count);
        CheckCount("N", "objective coefficients", _costs.Count);
    }

    /// <summary>The follower's columns, with the position of each in the file.</summary>
    public OrderedDictionary<int, int> Columns { get; } = [];

    /// <summary>The follower's rows, as rows of the model.</summary>
    public HashSet<int> Rows { get; } = [];

    /// <summary>The follower's objective, in the order of <see cref="Columns"/>.</summary>
    public IReadOnlyList<double> Costs => _costs;

    public bool Maximize { get; private set; }

    private static string[] Words(string line, int most) =>
        line.Split((char[]?)null, most, StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);

    private void ReadEntry(string line)
    {
        string[] words = Words(line, 2);
        string keyword = words[0].ToUpperInvariant();
        switch (keyword)
        {
            case "N" or "@NUMVARS" or "M" or "@NUMCONSTRS" or "@NUMCONSTR":
                if (!_counts.TryAdd(keyword is "N" or "@NUMVARS" ? "N" : "M", WholeNumber(Value(), int.MaxValue, "a count")))
                    throw Error($"{keyword} is given twice.");
                break;
            case "LC":
                string column = Value();
                AddColumn(IsName(column, _model.ColumnPositions)
                    ? Find(_model.ColumnPositions, column, "variable")
                    : WholeNumber(column, _model.ColumnPositions.Count - 1, "a column"));
                break;
            case "LR":
                string row = Value();
                AddRow(IsName(row, _model.RowPositions) ? FindRow(row) : WholeNumber(row, _model.Rows.Count - 1, "a row"));
                break;
            case "IC" or "IB":
                throw Error(Interdiction);
            case "LO":
                _costs.Add(Coefficient(Value()));
                break;
            case "OS" or "@OBJSENSE":
                Maximize = Value().ToUpperInvariant() switch
                {
                    "1" or "+1" or "MIN" => false,
                    "-1" or "MAX" => true,
                    var other => throw Error($"found {Spelling.Quote(other)}; expected 1 to minimise or -1 to maximise."),
                };
                break;
            case "@VARSBEGIN":
                ReadSection(keyword, ReadVariable);
                break;
            case "@CONSTRSBEGIN" or "@CONSTRBEGIN" or "@CONSTSBEGIN":
                ReadSection(keyword, name => AddRow(FindRow(name)));
                break;
            case "@NAME" or "@MPS" or "@LP":
                _next += words.Length == 1 && _next < _lines.Length && !_lines[_next].Text.StartsWith('@') ? 1 : 0;
                break;
            default:
                throw Error($"{Spelling.Quote(words[0])} is not a keyword here. {Spelling.Suggest(words[0], Keywords)}");
        }

        string Value() => words is [_, var value] ? value : _next < _lines.Length
            ? _lines[_next++].Text
            : throw Error($"{keyword} has no value.");
    }

    // One dialect closes a section, and another lets the next keyword or the count end it.
    private void ReadSection(string begin, Action<string> read)
    {
        while (_next < _lines.Length && !_lines[_next].Text.StartsWith('@'))
            read(_lines[_next++].Text);
        if (_next < _lines.Length
            && _lines[_next].Text.Equals(begin[..^"BEGIN".Length] + "END", StringComparison.OrdinalIgnoreCase))
            _next++;
    }

    private void ReadVariable(string line)
    {
        int gap = line.LastIndexOfAny([' ', '\t']);
        if (gap < 0)
            throw Error($"found {Spelling.Quote(line)}; expected a variable's name and its coefficient.");
        AddColumn(Find(_model.ColumnPositions, line[..gap].TrimEnd(), "variable"));
        _costs.Add(Coefficient(line[(gap + 1)..]));
    }

    private void AddColumn(int column)
    {
        if (_model.SemiContinuous.Contains(column))
            throw Error($"{_model.Model.Store.ColumnName(column)} is semi-continuous, which a follower's variable cannot be.");
        if (!Columns.TryAdd(column, Columns.Count))
            throw Error($"the variable {_model.Model.Store.ColumnName(column)} is listed twice.");
    }

    private void AddRow(int position)
    {
        var row = _model.Rows[position]
            ?? throw Error("this row is an indicator or half of a range, which a follower cannot have alone.");
        if (!Rows.Add(row.Row))
            throw Error($"the row {row.Name} is listed twice.");
    }

    // Digits are an index, unless the file goes by names and the model has this one.
    private bool IsName(string text, IReadOnlyDictionary<string, int> positions) =>
        !text.All(char.IsAsciiDigit) || (_usesNames && positions.ContainsKey(text));

    private int FindRow(string name) => _model.RepeatedRowNames.Contains(name)
        ? throw Error($"the model has several rows {Spelling.Quote(name)}. Rename them, or give the row by its index.")
        : Find(_model.RowPositions, name, "row");

    private int Find(IReadOnlyDictionary<string, int> positions, string name, string what) =>
        positions.TryGetValue(name, out int position)
            ? position
            : throw Error($"the model has no {what} {Spelling.Quote(name)}. {Spelling.Suggest(name, positions.Keys)}");

    private int WholeNumber(string text, int most, string what) =>
        int.TryParse(text, NumberStyles.None, CultureInfo.InvariantCulture, out int number) && number <= most
            ? number
            : throw Error($"found {Spelling.Quote(text)}; expected {what}{(most < int.MaxValue ? $" from 0 to {most}" : "")}.");

    private double Coefficient(string text) =>
        FileNumbers.TryParse(text, out double number) && Math.Abs(number) < Model.MaxCoefficient
            ? number
            : throw Error($"found {Spelling.Quote(text)}; expected a coefficient.");

    private void CheckCount(string key, string what, int found)
    {
        if (!_counts.TryGetValue(key, out int stated))
            throw Error($"the file ends without the number of {what} ({key} or {(key == "N" ? "@NUMVARS" : "@NUMCONSTRS")}).");
        if (stated != found)
            throw Error($"the file ends after {found} {what}, but says that there are {stated}.");
    }

    private InputException Error(string cause) => InputException.AtLine(_path, _next == 0 ? 1 : _lines[_next - 1].Number, cause);
}
