namespace MarketModels.Markets;

/// <summary>
/// Works through the statements of a case file and keeps what they assign. A statement that it cannot follow is an error if
/// it could change the case. If it only sets some other variable, the error waits until that variable is used.
/// </summary>
internal sealed class MatpowerScript
{
    private static readonly string[] CaseFields =
        ["baseMVA", "bus", "gen", "branch", "gencost", "dcline", "dclinecost", "switch"];

    private readonly MatlabText _text;
    private readonly MatlabExpressions _expressions;
    private readonly Dictionary<string, Variable> _variables = [];
    private readonly Stack<int> _openIfs = new();
    private readonly bool _forPowerFlow;

    // Version 2 returns one struct. Version 1 returns the tables themselves, so it has no prefix.
    private string _prefix = "mpc.";

    public MatpowerScript(string source, string file, bool forPowerFlow)
    {
        (_text, _forPowerFlow) = (new(source, file), forPowerFlow);
        _expressions = new(_text, name => _variables.GetValueOrDefault(name)?.Read());
        bool isFirst = true;
        while (NextStatement() && Statement(isFirst))
            isFirst = false;
        if (_openIfs.TryPeek(out int line))
            throw NoEnd(line);
    }

    public bool IsVersion1 { get; private set; }

    public string NameOf(string field) => _prefix + field;

    public IEnumerable<string> Names => _variables.Keys;

    /// <summary>A field of the case with the line that set it, or null.</summary>
    public (MatlabMatrix Value, int Line)? Field(string field) =>
        _variables.TryGetValue(NameOf(field), out Variable? variable) ? (variable.Read(), variable.Line) : null;

    /// <summary>The case's other fields, each once, with a value if that is a table of numbers.</summary>
    public IEnumerable<(string Field, MatlabMatrix? Value, int Line)> OtherFields => _variables
        .Select(entry => (Field: FieldOf(entry.Key), entry.Value.Value, entry.Value.Line))
        .Where(entry => entry.Field.Length > 0 && !CaseFields.Contains(entry.Field))
        .OrderBy(entry => entry.Line).GroupBy(entry => entry.Field, (_, parts) => parts.MaxBy(part => part.Value?.Cells.Length));

    // "reserves" for mpc.reserves.zones, and empty for what is no field of the case.
    private string FieldOf(string name) =>
        _prefix.Length > 0 && name.StartsWith(_prefix, StringComparison.Ordinal) ? name[_prefix.Length..].Split('.')[0] : "";

    private bool NextStatement()
    {
        for (_text.SkipBlanks(); !_text.AtEnd && _text.AtStatementEnd; _text.SkipBlanks())
            _text.Position++;
        return !_text.AtEnd;
    }

    // False once the case's function has ended.
    private bool Statement(bool isFirst)
    {
        int line = _text.Line;
        string? name = _text.TakeName();
        _text.SkipBlanks();
        switch (name)
        {
            case null when _text.Next == '[':
                Unpack(line);
                break;
            case null:
                throw _text.Unexpected("a statement of a MATPOWER case, such as 'mpc.bus = [...]'");
            case "function" when isFirst:
                Header();
                break;
            case "function":
                return false;
            case "return":
                _openIfs.Clear();
                return false;
            case "if":
                If(line);
                return true;
            case "else" or "elseif" when _openIfs.Count > 0:
                SkipBranch(_openIfs.Pop(), toEnd: true);
                break;
            case "end" or "endif" when _openIfs.Count > 0:
                _openIfs.Pop();
                break;
            case "end" or "endfunction":
                if (NextStatement() && _text.TakeName() != "function")
                    throw _text.Error("this 'end' closes the case, but more statements follow.", line);
                return false;
            case "define_constants":
                foreach (var (constant, value) in MatpowerColumns.Functions.SelectMany(MatpowerColumns.Of))
                    _variables[constant] = new(line, MatlabMatrix.Scalar(value));
                break;
            case "disp" or "fprintf" or "warning" or "clc" or "format" when _text.Next != '=':
            case "clear" when isFirst:
                _text.SkipStatement();
                break;
            default:
                Assign(name, line);
                break;
        }
        _text.SkipBlanks();
        return _text.AtStatementEnd ? true : throw _text.Unexpected("the end of the statement");
    }

    private void Header()
    {
        List<string?> outputs = _text.Next == '[' ? NameList() : [_text.TakeName()];
        _text.Expect("=");
        IsVersion1 = outputs.Count > 1 && outputs.Contains("bus");
        _prefix = IsVersion1 ? "" : $"{outputs.FirstOrDefault() ?? throw _text.Error("the function returns no case.")}.";
        _text.SkipStatement();
    }

    private void If(int line)
    {
        for (string branch = "elseif"; branch != "end"; branch = SkipBranch(line, toEnd: false))
        {
            if (branch == "else" || Condition())
            {
                _openIfs.Push(line);
                return;
            }
        }
    }

    private bool Condition()
    {
        MatlabMatrix value = _expressions.Evaluate();
        _text.SkipBlanks();
        return value.IsScalar && !double.IsNaN(value[0, 0]) && _text.AtStatementEnd
            ? value[0, 0] != 0
            : throw _text.Error("only a condition that is one number, such as 'if fixed', can be read.");
    }

    // Moves past the next "else", "elseif" or "end" of this "if", and says which it was.
    private string SkipBranch(int line, bool toEnd)
    {
        for (int depth = 0; NextStatement();)
        {
            string? word = _text.TakeName();
            if (word is "if" or "for" or "parfor" or "while" or "switch" or "try")
                depth++;
            else if (word is "end" or "endif" or "endfor" or "endwhile" or "endswitch" && depth-- == 0)
                return "end";
            else if (word is "else" or "elseif" && depth == 0 && !toEnd)
                return word;
            if (word != "else")
                _text.SkipStatement();
        }
        throw NoEnd(line);
    }

    private InputException NoEnd(int line) => _text.Error("this 'if' has no 'end'.", line);

    // The names are matched by position, as MATLAB does.
    private void Unpack(int line)
    {
        List<string?> names = NameList();
        _text.Expect("=");
        _text.SkipBlanks();
        string function = _text.TakeName() ?? "";
        _text.Take("()");
        var constants = MatpowerColumns.Of(function).ToList();
        if (constants.Count == 0 || names.Exists(name => name is not null && IsPartOfCase(name)))
            throw _text.Error($"only the constants of {string.Join(", ", MatpowerColumns.Functions)} can be unpacked.", line);
        if (names.Count > constants.Count)
            throw _text.Error($"{function} returns {constants.Count} values; found {names.Count} names.", line);
        foreach (var (name, constant) in names.Zip(constants).Where(pair => pair.First is not null))
            _variables[name!] = new(line, MatlabMatrix.Scalar(constant.Value));
    }

    private List<string?> NameList()
    {
        var names = new List<string?>();
        _text.Expect("[");
        for (_text.SkipBlanks(); !_text.Take("]"); _text.SkipBlanks())
        {
            if (!_text.Take(","))
                names.Add(_text.Take("~") ? null : _text.TakeName() ?? throw _text.Unexpected("a name"));
        }
        return names;
    }

    private void Assign(string name, int line)
    {
        if (_text.Next is not ('=' or '(' or '{') || (_text.Next != '=' && !name.Contains('.') && !_variables.ContainsKey(name)))
            throw CannotRead(name, line);
        if (UnreadFields.IsUserModel(_prefix.Length > 0 ? FieldOf(name) : name))
        {
            StoreIfReadable(name, line);
            if (!_forPowerFlow && _variables[name].Value is not { Cells.Length: 0 })
            {
                throw _text.Error($"{name} adds the user's own constraints or costs, which cannot be read. " +
                    "Remove it, or open the case for a power flow only.", line);
            }
        }
        else if (_forPowerFlow && (name == NameOf("gencost") || name == NameOf("dclinecost")))
            StoreIfReadable(name, line);
        else if (name + "." == _prefix)
        {
            _text.Expect("=");
            _text.SkipBlanks();
            if (Names.Any(IsPartOfCase) || !(_text.Take("struct()") || _text.Take("struct") || _text.Take("[]")))
                throw CannotRead(name, line);
        }
        else if (name == NameOf("version"))
            Version();
        else if (IsPartOfCase(name))
            Store(name, line);
        else if (_text.Next == '(' && !_variables.ContainsKey(name) && name.AsSpan().Count('.') == 1)
            throw _text.Error($"there is no table {name}. {Spelling.Suggest(name, CaseFields.Select(NameOf))}", line);
        else
            StoreIfReadable(name, line);
    }

    private void Version()
    {
        _text.Expect("=");
        _text.SkipBlanks();
        string version = _text.Next is '\'' or '"' ? _text.TakeString() : _text.Take("2") ? "2" : _text.Take("1") ? "1" : "";
        if (version is not ("1" or "2"))
            throw _text.Error($"the case format has version '{version}'; expected '1' or '2'.");
        IsVersion1 = version == "1";
    }

    private void StoreIfReadable(string name, int line)
    {
        int start = _text.Position;
        try
        {
            Store(name, line);
        }
        catch (InputException error)
        {
            _text.Position = start;
            _text.Take("=");
            _text.SkipBlanks();

            // These run text as code, and so reach any variable.
            if (_text.TakeName() is "eval" or "evalc" or "evalin")
                throw;
            _text.SkipStatement();
            _variables[name] = new(line, null, error);
        }
    }

    private void Store(string name, int line)
    {
        if (_text.Next != '(')
        {
            _variables[name] = new(line, _expressions.Copy(RightSide()));
            return;
        }
        MatlabMatrix table = _variables.GetValueOrDefault(name)?.Read() ?? throw _text.Error($"{name} has no value yet.");
        var (rows, columns) = _expressions.Subscripts(name, table);
        MatlabMatrix value = _expressions.Copy(RightSide());
        bool bothLists = Math.Min(rows.Length, columns.Length) == 1 && Math.Min(value.Rows, value.Columns) == 1;
        bool fits = bothLists
            ? value.Cells.Length == rows.Length * columns.Length
            : (value.Rows, value.Columns) == (rows.Length, columns.Length);
        if (!fits && !value.IsScalar)
            throw _text.Error($"the left side is {rows.Length} × {columns.Length}, but the right side is {value.Size}.", line);
        for (int i = 0; i < rows.Length * columns.Length; i++)
            table[rows[i / columns.Length], columns[i % columns.Length]] = value.Cells[value.IsScalar ? 0 : i];
    }

    private MatlabMatrix RightSide()
    {
        _text.Expect("=");
        MatlabMatrix value = _expressions.Evaluate();
        _text.SkipBlanks();
        return _text.AtStatementEnd ? value : throw _text.Unexpected("an operator or the end of the statement");
    }

    private bool IsPartOfCase(string name) =>
        name.StartsWith(_prefix, StringComparison.Ordinal) && CaseFields.Contains(name[_prefix.Length..]);

    private InputException CannotRead(string name, int line) => _text.Error(
        $"the statement that starts with '{name}' could change the case, and a case file is never run. " +
        "Expected an assignment of numbers or arithmetic; MATPOWER's savecase writes a case in that form.", line);

    private sealed record Variable(int Line, MatlabMatrix? Value, InputException? Error = null)
    {
        public MatlabMatrix Read() => Value ?? throw new InputException(Error!.Place, Error.Cause);
    }
}
