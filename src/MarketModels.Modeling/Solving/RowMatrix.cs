using static System.Runtime.InteropServices.CollectionsMarshal;

namespace MarketModels.Modeling;

/// <summary>One row's entries, in column order, with no duplicate and no zero.</summary>
internal readonly ref struct RowEntries(ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
{
    public ReadOnlySpan<int> Columns { get; } = columns;

    public ReadOnlySpan<double> Values { get; } = values;

    public int Count => Columns.Length;

    public double At(int column) => Columns.BinarySearch(column) is >= 0 and int position ? Values[position] : 0;

    public double Dot(ReadOnlySpan<double> point)
    {
        double sum = 0;
        for (int k = 0; k < Columns.Length; k++)
            sum += Values[k] * point[Columns[k]];
        return sum;
    }

    public Term[] ToTerms()
    {
        var terms = new Term[Count];
        for (int k = 0; k < terms.Length; k++)
            terms[k] = new(Columns[k], Values[k]);
        return terms;
    }
}

/// <summary>Compressed sparse rows. Terms added to an earlier row wait in a list until the matrix is next read.</summary>
internal sealed class RowMatrix
{
    private readonly Lock _mergeGate = new();
    private List<int> _starts = [0], _columns = [];
    private List<double> _values = [];
    private volatile List<(int Row, Term Term)>? _waiting;

    /// <summary>Where each row begins, and after them the number of entries.</summary>
    public ReadOnlySpan<int> Starts => AsSpan(Merged()._starts);

    public ReadOnlySpan<int> Columns => AsSpan(Merged()._columns);

    public ReadOnlySpan<double> Values => AsSpan(Merged()._values);

    public RowEntries this[int row] => Merged().Stored(row);

    public void Reserve(int rows, int entriesEach)
    {
        // One long first row must not reserve gigabytes for a family of short ones.
        int entries = _columns.Count + (int)Math.Min((long)rows * entriesEach, 1 << 22);
        _starts.EnsureCapacity(_starts.Count + rows);
        _columns.EnsureCapacity(entries);
        _values.EnsureCapacity(entries);
    }

    public void AddRow(ReadOnlySpan<Term> terms)
    {
        int start = _columns.Count, previous = int.MinValue;
        bool tidy = true;
        foreach (var (column, coefficient) in terms)
        {
            tidy &= column > previous && coefficient != 0;
            previous = column;
            _columns.Add(column);
            _values.Add(coefficient);
        }
        if (!tidy)
            TidyFrom(start);
        _starts.Add(_columns.Count);
    }

    public void AddToRow(int row, Term term) => (_waiting ??= []).Add((row, term));

    public void AddRowsOf(RowMatrix other)
    {
        int shift = _columns.Count;
        foreach (int start in other.Starts[1..])
            _starts.Add(shift + start);
        _columns.AddRange(other.Columns);
        _values.AddRange(other.Values);
    }

    public void Truncate(int rows)
    {
        SetCount(Merged()._starts, rows + 1);
        SetCount(_columns, _starts[rows]);
        SetCount(_values, _starts[rows]);
    }

    /// <summary>The same matrix by columns: each row of the result lists one column's entries, by row.</summary>
    public RowMatrix Transposed(int columnCount)
    {
        var result = new RowMatrix();
        SetCount(result._starts, columnCount + 1);
        SetCount(result._columns, Columns.Length);
        SetCount(result._values, Columns.Length);
        var newStarts = AsSpan(result._starts);
        newStarts.Clear();
        foreach (int column in Columns)
            newStarts[column + 1]++;
        for (int column = 0; column < columnCount; column++)
            newStarts[column + 1] += newStarts[column];

        int[] next = [.. newStarts];
        for (int row = 0; row < _starts.Count - 1; row++)
        {
            for (int k = _starts[row]; k < _starts[row + 1]; k++)
            {
                int position = next[_columns[k]]++;
                (result._columns[position], result._values[position]) = (row, _values[k]);
            }
        }
        return result;
    }

    private RowEntries Stored(int row)
    {
        int start = _starts[row], count = _starts[row + 1] - start;
        return new(AsSpan(_columns).Slice(start, count), AsSpan(_values).Slice(start, count));
    }

    private void TidyFrom(int start)
    {
        var rowColumns = AsSpan(_columns)[start..];
        var rowValues = AsSpan(_values)[start..];
        rowColumns.Sort(rowValues);
        int kept = 0;
        for (int k = 0; k < rowColumns.Length;)
        {
            int column = rowColumns[k];
            double sum = 0;
            for (; k < rowColumns.Length && rowColumns[k] == column; k++)
                sum += rowValues[k];
            if (sum == 0)
                continue;
            rowColumns[kept] = column;
            rowValues[kept++] = sum;
        }
        SetCount(_columns, start + kept);
        SetCount(_values, start + kept);
    }

    private RowMatrix Merged()
    {
        if (_waiting is not null)
            MergeWaiting();
        return this;
    }

    private void MergeWaiting()
    {
        lock (_mergeGate)
        {
            if (_waiting is null)
                return;
            var byRow = _waiting.ToLookup(entry => entry.Row, entry => entry.Term);
            int entries = _columns.Count + _waiting.Count;
            var merged = new RowMatrix { _columns = new(entries), _values = new(entries) };
            for (int row = 0; row < _starts.Count - 1; row++)
            {
                var stored = Stored(row);
                if (byRow.Contains(row))
                {
                    merged.AddRow([.. stored.ToTerms(), .. byRow[row]]);
                    continue;
                }
                merged._columns.AddRange(stored.Columns);
                merged._values.AddRange(stored.Values);
                merged._starts.Add(merged._columns.Count);
            }
            (_starts, _columns, _values) = (merged._starts, merged._columns, merged._values);
            _waiting = null;
        }
    }
}
