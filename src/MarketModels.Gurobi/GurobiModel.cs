using System.Runtime.InteropServices;
using MarketModels.Modeling;
using MarketModels.Modeling.BackEnds;
using MarketModels.Native;

namespace MarketModels.Gurobi;

/// <summary>
/// A Gurobi model that is kept equal to a problem. Gurobi has no ranged rows, so l ≤ a·x ≤ u becomes a·x − s = 0 with a slack
/// l ≤ s ≤ u, which has the same dual. Slacks come between the problem's columns, so columns are mapped; rows are not.
/// </summary>
internal sealed class GurobiModel(GurobiApi api, EnvironmentHandle environment, ProblemView problem, bool withObjective)
    : IDisposable
{
    private const byte AtMost = (byte)'<', AtLeast = (byte)'>', Equal = (byte)'=';
    private const byte Continuous = (byte)'C', Integer = (byte)'I', Binary = (byte)'B';

    private readonly List<int> _columns = [], _indicatorOfConstraint = [];
    private readonly Dictionary<int, int> _slackOfRow = [];
    private readonly HashSet<int> _switches = [.. problem.Indicators.Select(indicator => indicator.Binary)];
    private ProblemChanges? _changes;

    public ModelHandle Handle { get; } = new(api, environment);

    /// <summary>The model's own copy of the environment, which holds its parameters and errors.</summary>
    public nint Environment => api.GetEnv(Handle);

    private int VariableCount => _columns.Count + _slackOfRow.Count;

    public static double Finite(double limit) => Math.Clamp(limit, -GurobiApi.Infinity, GurobiApi.Infinity);

    public void CatchUp()
    {
        int knownRows = _changes?.KnownRows ?? 0;
        int[] editedRows = _changes is null ? [] : [.. _changes.RowLimits];
        int[] touchedRows = [.. editedRows, .. Enumerable.Range(knownRows, problem.RowCount - knownRows)];
        int[] newRanges = Array.FindAll(touchedRows, row => IsRanged(row) && !_slackOfRow.ContainsKey(row));
        AddColumns();
        AddSlacks(newRanges);
        Check(api.UpdateModel(Handle));
        AddRows(knownRows);
        Check(api.UpdateModel(Handle));
        SetEntries(
        [
            .. newRanges.Select(row => (row, _slackOfRow[row], -1.0)),
            .. (_changes?.Entries ?? []).Select(at => (at.Row, _columns[at.Column], problem.Coefficient(at.Row, at.Column))),
        ]);
        if (_changes is null)
            AddStructure();
        else
            Edit(_changes, editedRows);
        if (withObjective)
        {
            Check(api.SetIntAttr(Handle, "ModelSense", problem.Sign));
            Check(api.SetDblAttr(Handle, "ObjCon", problem.Offset));
        }
        if (problem.IsDiscrete)
            Set("Start", Mapped([.. problem.Start.Keys]), [.. problem.Start.Values]);
        Check(api.UpdateModel(Handle));
        (_changes ??= problem.Watch()).Reset();
    }

    public int Number(string attribute)
    {
        Check(api.GetIntAttr(Handle, attribute, out int value));
        return value;
    }

    public double[] Values() => Numbers("X", VariableCount).Pick(CollectionsMarshal.AsSpan(_columns));

    public double[] Duals() => Numbers("Pi", problem.RowCount);

    /// <summary>The subsystem that Gurobi has just computed. A slack's bound is in it only together with its row.</summary>
    public List<(ConflictKind Kind, int Index)> Conflict()
    {
        int[] rows = Flags("IISConstr", problem.RowCount), sets = Flags("IISSOS", problem.Sos1Sets.Count);
        int[] lower = Flags("IISLB", VariableCount), upper = Flags("IISUB", VariableCount);
        int[] general = Flags("IISGenConstr", _indicatorOfConstraint.Count);
        return
        [
            .. Parts(ConflictKind.Constraint, rows.Length, row => rows[row] != 0),
            .. Parts(ConflictKind.LowerBound, _columns.Count, column => IsMember(lower, column)),
            .. Parts(ConflictKind.UpperBound, _columns.Count, column => IsMember(upper, column)),
            .. Parts(ConflictKind.Sos1, sets.Length, set => sets[set] != 0),
            .. _indicatorOfConstraint.Where((_, constraint) => general[constraint] != 0).Distinct()
                .Select(indicator => (ConflictKind.Indicator, indicator)),
        ];

        // Gurobi takes a binary's bounds for granted.
        bool IsMember(int[] bounds, int column) => bounds[_columns[column]] != 0 || _switches.Contains(column);

        static IEnumerable<(ConflictKind, int)> Parts(ConflictKind kind, int count, Func<int, bool> isMember) =>
            Enumerable.Range(0, count).Where(isMember).Select(index => (kind, index));
    }

    public void Check(int code) => api.Check(code, code == 0 ? 0 : Environment);

    public void Dispose()
    {
        _changes?.Dispose();
        Handle.Dispose();
    }

    private static double[] Finite(ReadOnlySpan<double> limits) => Array.ConvertAll(limits.ToArray(), Finite);

    private int[] Mapped(ReadOnlySpan<int> columns) => CollectionsMarshal.AsSpan(_columns).Pick(columns);

    private bool IsRanged(int row) =>
        problem.RowLower[row] < problem.RowUpper[row] && double.IsFinite(problem.RowUpper[row] - problem.RowLower[row]);

    private (byte Sense, double RightHandSide) Side(int row) =>
        _slackOfRow.ContainsKey(row) ? (Equal, 0)
        : double.IsInfinity(problem.RowLower[row]) ? (AtMost, Finite(problem.RowUpper[row]))
        : (double.IsInfinity(problem.RowUpper[row]) ? AtLeast : Equal, problem.RowLower[row]);

    private void AddColumns()
    {
        int first = _columns.Count, count = problem.ColumnCount - first;
        byte[] types = new byte[count];
        for (int i = 0; i < count; i++)
            types[i] = _switches.Contains(first + i) ? Binary : problem.IsInteger[first + i] ? Integer : Continuous;
        _columns.AddRange(Enumerable.Range(VariableCount, count));
        double[] cost = withObjective ? [.. problem.Cost[first..]] : new double[count];
        AddVariables(cost, problem.Lower[first..], problem.Upper[first..], types);
    }

    private void AddSlacks(int[] rows)
    {
        foreach (int row in rows)
            _slackOfRow.Add(row, VariableCount);
        byte[] types = Array.ConvertAll(rows, _ => Continuous);
        AddVariables(new double[rows.Length], problem.RowLower.Pick(rows), problem.RowUpper.Pick(rows), types);
    }

    private void AddVariables(double[] cost, ReadOnlySpan<double> lower, ReadOnlySpan<double> upper, byte[] types)
    {
        if (cost.Length > 0)
            Check(api.AddVars(Handle, cost.Length, 0, 0, 0, 0, cost, Finite(lower), Finite(upper), types, 0));
    }

    private void AddRows(int first)
    {
        if (first == problem.RowCount)
            return;
        var sides = Enumerable.Range(first, problem.RowCount - first).Select(Side).ToArray();
        int offset = problem.RowStarts[first];
        int[] starts = problem.StartsFrom(first);
        Check(api.AddConstrs(
            Handle, sides.Length, starts[^1], starts, Mapped(problem.EntryColumns[offset..]), [.. problem.EntryValues[offset..]],
            Array.ConvertAll(sides, side => side.Sense), Array.ConvertAll(sides, side => side.RightHandSide), 0));
    }

    private void SetEntries((int Row, int Variable, double Value)[] entries)
    {
        if (entries.Length == 0)
            return;
        Check(api.ChgCoeffs(
            Handle, entries.Length, Array.ConvertAll(entries, entry => entry.Row),
            Array.ConvertAll(entries, entry => entry.Variable), Array.ConvertAll(entries, entry => entry.Value)));
    }

    private void Edit(ProblemChanges changes, int[] rows)
    {
        var columns = changes.Bounds;
        Set("LB", Mapped(columns), problem.Lower.Pick(columns));
        Set("UB", Mapped(columns), problem.Upper.Pick(columns));
        var costs = changes.Costs;
        if (withObjective)
            Set("Obj", Mapped(costs), problem.Cost.Pick(costs));
        if (rows.Length == 0)
            return;
        Check(api.SetCharAttrList(Handle, "Sense", rows.Length, rows, Array.ConvertAll(rows, row => Side(row).Sense)));
        Set("RHS", rows, Array.ConvertAll(rows, row => Side(row).RightHandSide));
        int[] ranges = Array.FindAll(rows, _slackOfRow.ContainsKey), slacks = Array.ConvertAll(ranges, row => _slackOfRow[row]);
        Set("LB", slacks, problem.RowLower.Pick(ranges));
        Set("UB", slacks, problem.RowUpper.Pick(ranges));
    }

    private void AddStructure()
    {
        if (withObjective && problem.Products is { Count: > 0 } products)
        {
            Check(api.AddQpTerms(
                Handle, products.Count, [.. products.Select(product => _columns[product.First])],
                [.. products.Select(product => _columns[product.Second])],
                [.. products.Select(product => product.Coefficient)]));
        }
        foreach (var bilinear in problem.Bilinears)
        {
            Check(api.AddQConstr(
                Handle, 1, [_columns[bilinear.Result]], [-1], 1, [_columns[bilinear.First]], [_columns[bilinear.Second]], [1],
                Equal, 0, 0));
        }
        foreach (var set in problem.Sos1Sets)
        {
            double[] weights = [.. Enumerable.Range(1, set.Columns.Length).Select(place => (double)place)];
            Check(api.AddSos(Handle, 1, weights.Length, [1], [0], Mapped(set.Columns), weights));
        }
        foreach (var (index, indicator) in problem.Indicators.Index())
        {
            if (indicator.Lower == indicator.Upper)
            {
                AddIndicator(index, Equal, indicator.Upper);
                continue;
            }
            AddIndicator(index, AtLeast, indicator.Lower);
            AddIndicator(index, AtMost, indicator.Upper);
        }
    }

    private void AddIndicator(int index, byte sense, double limit)
    {
        if (double.IsInfinity(limit))
            return;
        var indicator = problem.Indicators[index];
        Check(api.AddGenConstrIndicator(
            Handle, 0, _columns[indicator.Binary], indicator.ActiveWhen ? 1 : 0, indicator.Columns.Length,
            Mapped(indicator.Columns), [.. indicator.Values], sense, limit));
        _indicatorOfConstraint.Add(index);
    }

    private void Set(string attribute, int[] indices, double[] values)
    {
        if (indices.Length > 0)
            Check(api.SetDblAttrList(Handle, attribute, indices.Length, indices, Finite(values)));
    }

    private double[] Numbers(string attribute, int count)
    {
        double[] values = new double[count];
        Check(count == 0 ? 0 : api.GetDblAttrArray(Handle, attribute, 0, count, values));
        return values;
    }

    private int[] Flags(string attribute, int count)
    {
        int[] flags = new int[count];
        Check(count == 0 ? 0 : api.GetIntAttrArray(Handle, attribute, 0, count, flags));
        return flags;
    }
}
