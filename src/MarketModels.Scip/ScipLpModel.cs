using MarketModels.Modeling.BackEnds;
using MarketModels.Native;
using static MarketModels.Scip.ScipApi;

namespace MarketModels.Scip;

/// <summary>An instance of SCIP's LP solver that is kept equal to a problem: one bulk load, and then only the changes.</summary>
internal sealed class ScipLpModel : IDisposable
{
    private readonly ProblemView _problem;
    private readonly double _infinity;
    private ProblemChanges? _changes;
    private bool _maximize, _lacksObjective;

    public ScipLpModel(ProblemView problem)
    {
        _ = ScipApi.Version;
        Check(SCIPlpiCreate(out var lp, 0, "model", problem.Sign));
        (_problem, Handle, _infinity, _maximize) = (problem, lp, SCIPlpiInfinity(lp), problem.Maximize);
    }

    public LpHandle Handle { get; }

    /// <summary>Whether a row has lost both limits. From a basis in which it binds, SoPlex goes on holding it.</summary>
    public bool HasFreedRow => _changes is not null && _changes.RowLimits.ToArray()
        .Any(row => double.IsInfinity(_problem.RowLower[row]) && double.IsInfinity(_problem.RowUpper[row]));

    public void CatchUp()
    {
        if (_changes is null)
        {
            AddColumns(0, (new int[_problem.ColumnCount + 1], [], []));
            AddRows(0);
            _changes = _problem.Watch();
            return;
        }
        if (_changes.KnownColumns < _problem.ColumnCount)
            AddColumns(_changes.KnownColumns, _problem.EntriesOfNewColumns(_changes));
        AddRows(_changes.KnownRows);
        foreach (var (row, column) in _changes.Entries)
        {
            if (column < _changes.KnownColumns)
                Check(SCIPlpiChgCoef(Handle, row, column, _problem.Coefficient(row, column)));
        }
        if (_changes.Bounds is { Length: > 0 } columns)
        {
            var (lower, upper) = Limits(_problem.Lower.Pick(columns), _problem.Upper.Pick(columns));
            Check(SCIPlpiChgBounds(Handle, columns.Length, columns, lower, upper));
        }
        if (_changes.RowLimits is { Length: > 0 } rows)
        {
            var (lower, upper) = Limits(_problem.RowLower.Pick(rows), _problem.RowUpper.Pick(rows));
            Check(SCIPlpiChgSides(Handle, rows.Length, rows, lower, upper));
        }
        if (_maximize != _problem.Maximize)
            Check(SCIPlpiChgObjsen(Handle, _problem.Sign));
        if (_lacksObjective)
            SetCosts(_problem.Cost);
        else if (_changes.Costs is { Length: > 0 } costs)
            Check(SCIPlpiChgObj(Handle, costs.Length, costs, _problem.Cost.Pick(costs)));
        (_maximize, _lacksObjective) = (_problem.Maximize, false);
        _changes.Reset();
    }

    /// <summary>Leaves the constraints alone in the solver, until the next catching up.</summary>
    public void DropObjective()
    {
        SetCosts(new double[_problem.ColumnCount]);
        _lacksObjective = true;
    }

    /// <summary>Leaves, for good, only the directions in which no limit is ever met, cut to the box from −1 to 1.</summary>
    public void KeepOnlyRays()
    {
        var (lower, upper) = (Cone(_problem.Lower, -1), Cone(_problem.Upper, 1));
        Check(SCIPlpiChgBounds(Handle, lower.Length, UpTo(lower.Length), lower, upper));
        (lower, upper) = (Cone(_problem.RowLower, -_infinity), Cone(_problem.RowUpper, _infinity));
        if (lower.Length > 0)
            Check(SCIPlpiChgSides(Handle, lower.Length, UpTo(lower.Length), lower, upper));

        static double[] Cone(ReadOnlySpan<double> limits, double open) =>
            Array.ConvertAll(limits.ToArray(), limit => double.IsFinite(limit) ? 0 : open);
    }

    public void Dispose()
    {
        _changes?.Dispose();
        Handle.Dispose();
    }

    private static int[] UpTo(int count) => [.. Enumerable.Range(0, count)];

    private void SetCosts(ReadOnlySpan<double> costs) => Check(SCIPlpiChgObj(Handle, costs.Length, UpTo(costs.Length), costs));

    private void AddColumns(int first, (int[] Starts, int[] Rows, double[] Values) entries)
    {
        var (lower, upper) = Limits([.. _problem.Lower[first..]], [.. _problem.Upper[first..]]);
        Check(SCIPlpiAddCols(
            Handle, lower.Length, _problem.Cost[first..], lower, upper, 0, entries.Rows.Length, entries.Starts, entries.Rows,
            entries.Values));
    }

    private void AddRows(int first)
    {
        if (first == _problem.RowCount)
            return;
        var (lower, upper) = Limits([.. _problem.RowLower[first..]], [.. _problem.RowUpper[first..]]);
        int offset = _problem.RowStarts[first];
        int[] starts = _problem.StartsFrom(first);
        Check(SCIPlpiAddRows(
            Handle, lower.Length, lower, upper, 0, starts[^1], starts, _problem.EntryColumns[offset..],
            _problem.EntryValues[offset..]));
    }

    // Limits may cross by a rounding error, which the solver does not allow.
    private (double[] Lower, double[] Upper) Limits(double[] lower, double[] upper)
    {
        for (int i = 0; i < lower.Length; i++)
        {
            upper[i] = Math.Min(upper[i], _infinity);
            lower[i] = Math.Min(Math.Max(lower[i], -_infinity), upper[i]);
        }
        return (lower, upper);
    }
}
