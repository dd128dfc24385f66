using System.Runtime.InteropServices;

namespace MarketModels.Modeling;

/// <summary>
/// What has changed in a problem since an engine last caught up. Columns and rows past the known counts are new, and
/// edits to them are not listed. The objective's sense and constant are not tracked: they are cheap to set every time.
/// </summary>
internal sealed class ChangeLog : IDisposable
{
    private readonly Problem _problem;

    public ChangeLog(Problem problem)
    {
        _problem = problem;
        Reset();
    }

    public int KnownColumns { get; private set; }

    public int KnownRows { get; private set; }

    public MarkedIndices Bounds { get; } = new();

    public MarkedIndices Costs { get; } = new();

    public MarkedIndices RowLimits { get; } = new();

    /// <summary>Edited entries of known rows, in known or new columns.</summary>
    public HashSet<(int Row, int Column)> Entries { get; } = [];

    public void EntryChanged(int row, int column)
    {
        if (row < KnownRows)
            Entries.Add((row, column));
    }

    /// <summary>Declares that the engine has caught up.</summary>
    public void Reset()
    {
        (KnownColumns, KnownRows) = (_problem.ColumnCount, _problem.RowCount);
        Bounds.Reset(KnownColumns);
        Costs.Reset(KnownColumns);
        RowLimits.Reset(KnownRows);
        Entries.Clear();
    }

    public void Dispose() => _problem.Unwatch(this);
}

/// <summary>A set of indices below a limit, cheap to mark and to clear.</summary>
internal sealed class MarkedIndices
{
    private readonly List<int> _marked = [];
    private bool[] _isMarked = [];
    private int _limit;

    public void Mark(int index)
    {
        if (index >= _limit)
            return;
        if (_isMarked.Length < _limit)
            Array.Resize(ref _isMarked, Math.Max(_limit, 2 * _isMarked.Length));
        if (!_isMarked[index])
            _marked.Add(index);
        _isMarked[index] = true;
    }

    /// <summary>The marked indices, rising.</summary>
    public ReadOnlySpan<int> Sorted()
    {
        _marked.Sort();
        return CollectionsMarshal.AsSpan(_marked);
    }

    public void Reset(int newLimit)
    {
        foreach (int index in _marked)
            _isMarked[index] = false;
        _marked.Clear();
        _limit = newLimit;
    }
}
