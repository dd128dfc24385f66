using System.Runtime.CompilerServices;

namespace MarketModels.Modeling;

/// <summary>
/// Tells from signs alone whether moving a column can ever hurt. It cannot if the objective does not suffer, and each row either
/// has no limit that way or has another column that can make up for it without end and without hurting, as a profit does in the
/// equation that defines it.
/// </summary>
internal sealed class Monotony
{
    private readonly Problem _problem;
    private readonly RowMatrix _byColumn;
    private readonly HashSet<int> _tied, _held;
    private readonly Dictionary<(int Row, int Direction), bool> _absorbs = [];

    /// <summary>Reads the problem as it is now. The <paramref name="held"/> columns make up for nothing.</summary>
    public Monotony(Problem problem, IEnumerable<int> held)
    {
        (_problem, _byColumn, _held) = (problem.CopyLinearPart(), problem.Matrix.Transposed(problem.ColumnCount), [.. held]);
        _tied =
        [
            .. problem.Sos1Sets.SelectMany(set => set.Columns),
            .. problem.Indicators.SelectMany(indicator => indicator.Terms, (_, term) => term.Column),
            .. problem.Products.SelectMany(product => (int[])[product.First, product.Second]),
        ];
    }

    /// <summary>The place that may suffer when a column moves up (1) or down (−1), its own bounds apart.</summary>
    public string? Objector(int column, int direction) =>
        _tied.Contains(column) || _problem.IsInteger[column] ? _problem.ColumnName(column)
        : _problem.Sign * direction * _problem.Cost[column] > 0 ? LeaderCopy.Objective
        : RowAgainst(column, direction, except: -1) is { } row ? _problem.RowName(row)
        : null;

    private int? RowAgainst(int column, int direction, int except)
    {
        foreach (var (row, coefficient) in _byColumn[column].ToTerms())
        {
            if (row != except && !Absorbs(row, direction * Math.Sign(coefficient)))
                return row;
        }
        return null;
    }

    private bool Absorbs(int row, int direction)
    {
        if (double.IsInfinity(direction > 0 ? _problem.RowUpper[row] : _problem.RowLower[row]))
            return true;

        // A row that is still being looked at counts as unable, which ends every cycle.
        if (_absorbs.TryAdd((row, direction), false) && RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            _absorbs[(row, direction)] = Array.Exists(
                _problem.Matrix[row].ToTerms(), term => MakesUp(term.Column, -direction * Math.Sign(term.Coefficient), row));
        }
        return _absorbs[(row, direction)];
    }

    private bool MakesUp(int column, int direction, int row) =>
        double.IsInfinity(direction > 0 ? _problem.Upper[column] : _problem.Lower[column])
        && !_held.Contains(column) && !_tied.Contains(column) && !_problem.IsInteger[column]
        && _problem.Sign * direction * _problem.Cost[column] <= 0 && RowAgainst(column, direction, except: row) is null;
}
