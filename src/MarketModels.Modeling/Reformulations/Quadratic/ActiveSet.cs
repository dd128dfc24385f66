namespace MarketModels.Modeling;

/// <summary>
/// The exact step for a separable QP. With a guess of the bounds and rows that bind, the KKT conditions are linear equations.
/// It solves them, holds what then breaks a limit, releases what has a dual of the wrong sign, and repeats. That is quick from
/// a good guess but can cycle, so it gives up when the corrections stop shrinking. It returns only points that meet all KKT
/// conditions.
/// </summary>
internal sealed class ActiveSet(Problem problem) : IDisposable
{
    private const double Tolerance = 1e-10;
    private const int MaxSteps = 30, Patience = 3;

    private readonly ChangeLog _changes = problem.Watch();

    // Columns first and then rows, here and in a Point.
    private Held[] _held = [];
    private int _columns;
    private KktSystem? _system;

    private enum Held : byte
    {
        No,
        AtLower,
        AtUpper,
    }

    /// <summary>Starts from what binds at a point that is nearly right, with its duals.</summary>
    public Outcome? Begin(Outcome near, SolveRequest request)
    {
        var start = Evaluate(near.Values!, Padded(near.Duals!, problem.RowCount));
        (_held, _columns) = (new Held[start.Levels.Length], problem.ColumnCount);
        for (int i = 0; i < _held.Length; i++)
        {
            var (lower, upper) = Limits(i);
            double level = start.Levels[i], slack = 100 * Tolerance * start.LevelSizes[i];
            _held[i] = level <= lower + slack ? Held.AtLower : level >= upper - slack ? Held.AtUpper : Held.No;
        }
        return Iterate(start, request);
    }

    /// <summary>Starts from the optimum before the problem changed, and from what bound there.</summary>
    public Outcome? Resume(Outcome earlier, SolveRequest request)
    {
        _held = [.. Padded(_held[.._columns], problem.ColumnCount), .. Padded(_held[_columns..], problem.RowCount)];
        _columns = problem.ColumnCount;
        return Iterate(Evaluate(Padded(earlier.Values!, _columns), Padded(earlier.Duals!, problem.RowCount)), request);
    }

    public void Dispose() => _changes.Dispose();

    private static T[] Padded<T>(T[] items, int length)
    {
        Array.Resize(ref items, length);
        return items;
    }

    private Outcome? Iterate(Point start, SolveRequest request)
    {
        if (_changes.Entries.Count > 0)
            _system = null;
        _changes.Reset();
        Correct(start);
        Held[] first = [.. _held];
        for (int step = 1, fewest = int.MaxValue, setbacks = 0; step <= MaxSteps && request.Stop is null; step++)
        {
            // Each step leaves from the start, so that what the equations leave open keeps its sensible value there.
            if (Step(start, request) is not { } point)
                break;
            int corrections = IsOptimal(point) ? 0 : Correct(point);
            if (corrections == 0 && !IsOptimal(point))
                point = Step(point, request) ?? point;
            if (corrections == 0 && IsOptimal(point))
            {
                request.Log($"Quadratic objective: exact after {step} steps on the active set.");
                return new(SolveStatus.Optimal, point.Levels[.._columns], point.Duals[_columns..]);
            }
            if (corrections == 0 || (corrections >= fewest && ++setbacks == Patience))
                break;
            fewest = Math.Min(fewest, corrections);
        }
        _held = first;
        return null;
    }

    private Point? Step(Point from, SolveRequest request)
    {
        var (values, duals) = (from.Levels[.._columns], from.Duals[_columns..]);
        var unknowns = new List<int>();
        for (int i = 0; i < _held.Length; i++)
        {
            if (i < _columns == (_held[i] == Held.No))
                unknowns.Add(i);
            else if (i < _columns)
                values[i] = HeldAt(i);
            else
                duals[i - _columns] = 0;
        }
        if (_system is null || !_system.Serves(unknowns, _columns))
            _system = KktSystem.Of(problem, [.. unknowns], request);
        if (_system is null)
            return null;

        var point = Evaluate(values, duals);
        double[] change = _system.Solve(
            [.. unknowns.Select(i => i < _columns ? -problem.Sign * point.Duals[i] : HeldAt(i) - point.Levels[i])],
            [.. unknowns.Select(i => i < _columns ? point.DualSizes[i] : point.LevelSizes[i])]);
        for (int k = 0; k < change.Length; k++)
        {
            if (unknowns[k] < _columns)
                values[unknowns[k]] += change[k];
            else
                duals[unknowns[k] - _columns] -= problem.Sign * change[k];
        }
        return Evaluate(values, duals);
    }

    private int Correct(Point point)
    {
        int corrections = 0;
        for (int i = 0; i < _held.Length; i++)
        {
            var (lower, upper) = Limits(i);
            double slack = Tolerance * point.LevelSizes[i], pull = problem.Sign * point.Duals[i] / point.DualSizes[i];
            var held = lower >= upper ? Held.AtLower : _held[i] switch
            {
                Held.AtLower => pull >= -Tolerance && double.IsFinite(lower) ? Held.AtLower : Held.No,
                Held.AtUpper => pull <= Tolerance && double.IsFinite(upper) ? Held.AtUpper : Held.No,
                _ => point.Levels[i] < lower - slack ? Held.AtLower : point.Levels[i] > upper + slack ? Held.AtUpper : Held.No,
            };
            corrections += held == _held[i] ? 0 : 1;
            _held[i] = held;
        }
        return corrections;
    }

    private bool IsOptimal(Point point)
    {
        for (int i = 0; i < _held.Length; i++)
        {
            var (lower, upper) = Limits(i);
            double level = point.Levels[i], slack = Tolerance * point.LevelSizes[i];
            double pull = problem.Sign * point.Duals[i] / point.DualSizes[i];
            bool holds = level >= lower - slack && level <= upper + slack && double.IsFinite(level)
                && (pull <= Tolerance || level <= lower + slack) && (pull >= -Tolerance || level >= upper - slack);
            if (!holds || !double.IsFinite(pull))
                return false;
        }
        return true;
    }

    private (double Lower, double Upper) Limits(int i) =>
        i < _columns ? (problem.Lower[i], problem.Upper[i]) : (problem.RowLower[i - _columns], problem.RowUpper[i - _columns]);

    private double HeldAt(int i) => _held[i] == Held.AtLower ? Limits(i).Lower : Limits(i).Upper;

    private Point Evaluate(double[] values, double[] duals)
    {
        int columns = values.Length, count = columns + duals.Length;
        var point = new Point(Padded(values[..], count), new double[count], [.. problem.Cost, .. duals], new double[count]);
        for (int i = 0; i < count; i++)
        {
            point.LevelSizes[i] = Math.Max(1, Math.Abs(point.Levels[i]));
            point.DualSizes[i] = Math.Max(1, Math.Abs(point.Duals[i]));
        }
        foreach (var (column, _, coefficient) in problem.Products)
            point.Duals[column] += 2 * coefficient * values[column];
        for (int row = 0; row < duals.Length; row++)
        {
            var entries = problem.Matrix[row];
            var (activity, size) = SolutionCheck.Activity(entries, values);
            (point.Levels[columns + row], point.LevelSizes[columns + row]) = (activity, Math.Max(1, size));
            for (int k = 0; k < entries.Count && duals[row] != 0; k++)
            {
                var (column, term) = (entries.Columns[k], duals[row] * entries.Values[k]);
                point.Duals[column] -= term;
                point.DualSizes[column] = double.MaxNative(point.DualSizes[column], Math.Abs(term));
            }
        }
        return point;
    }

    /// <summary>
    /// Values and activities, and reduced costs and duals, each with the size that its rounding is relative to.
    /// </summary>
    private sealed record Point(double[] Levels, double[] LevelSizes, double[] Duals, double[] DualSizes);
}
