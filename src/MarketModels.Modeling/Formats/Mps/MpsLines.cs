namespace MarketModels.Modeling;

/// <summary>Steps through an MPS file and splits each line into its fields that are not blank.</summary>
internal sealed class MpsLines(string text, FileModel file, bool isFixed)
{
    private const int SequenceNumberStart = 72;

    private readonly List<(int Start, int Length)> _fields = [];
    private int _start, _end = -1;

    /// <summary>Where the six fields of fixed MPS lie, counted from 0.</summary>
    public static (int Start, int Length)[] FixedFields { get; } = [(1, 2), (4, 8), (14, 8), (24, 12), (39, 8), (49, 12)];

    public bool IsFixed => isFixed;

    public int Number { get; private set; }

    public int Count => _fields.Count;

    public bool IsIndented => char.IsWhiteSpace(text[_start]);

    /// <summary>What follows the first field.</summary>
    public ReadOnlySpan<char> Rest => text.AsSpan((_fields[0].Start + _fields[0].Length).._end).Trim();

    public ReadOnlySpan<char> this[int field] => text.AsSpan(_fields[field].Start, _fields[field].Length);

    /// <summary>Moves to the next line that is no comment, and splits it at spaces.</summary>
    public bool MoveNext()
    {
        while (_end + 1 < text.Length)
        {
            _start = _end + 1;
            _end = text.IndexOf('\n', _start) is >= 0 and int end ? end : text.Length;
            Number++;
            if (text[_start] == '*')
            {
                ReadComment(text.AsSpan((_start + 1).._end));
                continue;
            }
            SplitAtSpaces();
            if (Count > 0)
                return true;
        }
        return false;
    }

    /// <summary>Splits the line again by the columns of fixed MPS, in which a name may hold spaces.</summary>
    public void SplitAtColumns()
    {
        _fields.Clear();
        var line = text.AsSpan(_start, Math.Min(_end - _start, SequenceNumberStart));
        int done = 0;
        foreach (var (start, length) in FixedFields)
        {
            if (start >= line.Length)
                break;
            CheckBlank(line[done..start]);
            if (start is 14 or 39 && line[start] == '$')
                return;
            var field = line[start..(done = Math.Min(start + length, line.Length))];
            if (!field.IsWhiteSpace())
                _fields.Add((_start + done - field.TrimStart().Length, field.Trim().Length));
        }
        CheckBlank(line[done..]);
    }

    /// <summary>
    /// Cuts off a remark such as "$note": from the third field on, or a whole line that has no number and so is no data.
    /// </summary>
    public void DropRemark()
    {
        int first = Count > 0 && this[0][0] == '$' && !_fields.Exists(IsNumber) ? 0 : Math.Min(2, Count);
        if (_fields.FindIndex(first, field => text[field.Start] == '$') is >= 0 and int remark)
            _fields.RemoveRange(remark, Count - remark);

        bool IsNumber((int Start, int Length) field) => FileNumbers.TryParse(text.AsSpan(field.Start, field.Length), out _);
    }

    public bool Is(int field, string word) => this[field].Equals(word, StringComparison.OrdinalIgnoreCase);

    public string Keyword(int field) => this[field].ToString().ToUpperInvariant();

    public double Value(int field) =>
        FileNumbers.TryParse(this[field], out double value) ? value : throw Unexpected(field, "a number");

    public InputException Error(string cause) => file.Error(Math.Max(1, Number), cause);

    public InputException Unexpected(int field, string expected) =>
        Error($"found {Spelling.Quote(this[field])}; expected {expected}.");

    public InputException Malformed(string expected) =>
        Error($"found {Spelling.Quote(text.AsSpan(_start.._end).Trim())}; expected {expected}.");

    private void ReadComment(ReadOnlySpan<char> comment)
    {
        FileNotes.Collect(file, Number, comment);
        if (comment.StartsWith("SENSE:Max", StringComparison.OrdinalIgnoreCase))
            file.Warn(Number, "a comment says to maximise, but only an OBJSENSE section or --sense max sets the sense.");
    }

    private void SplitAtSpaces()
    {
        _fields.Clear();
        for (int at = _start; at < _end; at++)
        {
            int start = at;
            while (at < _end && !char.IsWhiteSpace(text[at]))
                at++;

            // Names may start with $ or *, so only one that stands alone opens a comment.
            if (at == start + 1 && (text[start] == '$' || (text[start] == '*' && Count == 0)))
                return;
            if (at > start)
                _fields.Add((start, at - start));
        }
    }

    private void CheckBlank(ReadOnlySpan<char> gap)
    {
        if (!gap.IsWhiteSpace())
            throw Malformed("fields in the columns of fixed MPS, as on the lines before");
    }
}
