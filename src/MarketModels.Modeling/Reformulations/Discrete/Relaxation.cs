namespace MarketModels.Modeling;

/// <summary>
/// The problem without its SOS1 sets and indicators, on one warm engine that moves from node to node. It takes one of two forms.
/// As a MILP, it keeps the integers and has big-M rows wherever M is safe. As an LP or QP, it leaves the integers to the search
/// too, which is far quicker when many sets need branching anyway, and is all that some back ends can solve.
/// </summary>
internal sealed class Relaxation : IDisposable
{
    // A search with no cuts copes with this many integers, and a MILP at each node with this many sets.
    private const int FewIntegers = 30, FewSets = 4;

    private readonly Problem _problem, _relaxed;
    private readonly IEngine _engine;
    private readonly List<(Indicator Indicator, int Row)> _switched = [];
    private readonly Dictionary<int, (double Lower, double Upper)> _narrowed = [];
    private int _floorRow = -1;

    /// <summary>Builds it.</summary>
    /// <param name="solver">The back end.</param>
    /// <param name="problem">The problem.</param>
    /// <param name="forMaster">Bounds from a <see cref="Master"/>, which needs duals and writes the sets' rows itself.</param>
    /// <param name="asLp">Whether the integers are left to the search in any case.</param>
    public Relaxation(Solver solver, Problem problem, Bounds? forMaster = null, bool asLp = false)
    {
        _problem = problem;
        var bounds = Bounds = forMaster ?? Bounds.PropagateWithSets(problem, widerThan: BigM.LargestSafe);
        var sets = problem.Sos1Sets.Where(set => set.Columns.Length > 1 && forMaster is null)
            .ToLookup(set => BigM.SizeOf(set, bounds) <= BigM.LargestSafe);
        var indicators = problem.Indicators.ToLookup(indicator => BigM.SizeOf(indicator, bounds) <= BigM.LargestSafe);
        int open = sets[false].Count() + indicators[false].Count();
        int integers = problem.IntegerCount - indicators[false].DistinctBy(indicator => indicator.Binary).Count();
        IsComplete = open == 0 && solver.SolvesIntegers && !asLp;
        KeepsIntegers = IsComplete || integers > Math.Max(FewIntegers, open)
            || (open <= FewSets && integers + sets[true].Count() > FewIntegers)
            || Enumerable.Range(0, problem.ColumnCount).Any(
                column => problem.IsInteger[column] && double.IsInfinity(bounds.Upper[column] - bounds.Lower[column]));
        KeepsIntegers &= solver.SolvesIntegers && forMaster is null && !asLp;

        _relaxed = problem.CopyWithProducts(KeepsIntegers);
        foreach (var set in sets[true].Concat(sets[false]))
        {
            if (KeepsIntegers && BigM.SizeOf(set, bounds) <= BigM.LargestSafe)
                SetStart(set, BigM.Write(_relaxed, set, bounds));
            else
                BigM.WriteHull(_relaxed, set, bounds);
        }
        foreach (var indicator in indicators[true])
            BigM.Write(_relaxed, indicator, bounds);
        foreach (var indicator in indicators[false])
            _switched.Add((indicator, _relaxed.AddRow(double.NegativeInfinity, double.PositiveInfinity, indicator.Terms)));

        // A wrong bound would cut off the optimum unseen. A MILP has no duals to check it by, and its leaks are branched on.
        _engine = _relaxed.IsDiscrete ? Reformulation.EngineFor(solver, _relaxed) : new CheckedEngine(solver, _relaxed);
    }

    public Bounds Bounds { get; }

    /// <summary>What is solved. Columns and rows may be added to it.</summary>
    public Problem Problem => _relaxed;

    /// <summary>Whether it is the MILP.</summary>
    public bool KeepsIntegers { get; }

    /// <summary>Whether it has rows for all sets and indicators, so that only rounding can call for a branch.</summary>
    public bool IsComplete { get; }

    /// <summary>A column's range at the node that was solved last.</summary>
    public (double Lower, double Upper) RangeOf(int column) => (_relaxed.Lower[column], _relaxed.Upper[column]);

    public Outcome Solve(Node node, SolveRequest request) => MoveTo(node) ? _engine.Solve(request) : new(SolveStatus.Infeasible);

    /// <summary>
    /// For a node that was just found unbounded: a point far along its ray, which shows the sets that the ray breaks.
    /// </summary>
    public Outcome SolveDownTo(double cost, SolveRequest request)
    {
        if (_floorRow < 0)
        {
            Term[] costs = [.. _problem.Cost.ToArray().Select((unitCost, column) => new Term(column, _problem.Sign * unitCost))];
            _floorRow = _relaxed.AddRow(double.NegativeInfinity, double.PositiveInfinity, costs);
        }
        _relaxed.SetRowLimits(_floorRow, cost, double.PositiveInfinity);
        var outcome = _engine.Solve(request);
        _relaxed.SetRowLimits(_floorRow, double.NegativeInfinity, double.PositiveInfinity);
        return outcome;
    }

    /// <summary>Goes to a node without solving it. False if its narrowings leave a column no value.</summary>
    public bool MoveTo(Node node)
    {
        int[] touched = [.. _narrowed.Keys];
        _narrowed.Clear();
        for (var step = node; step is not null; step = step.Parent)
        {
            foreach (var (column, lower, upper) in step.Narrowings)
            {
                var (from, to) = _narrowed.GetValueOrDefault(column, (_problem.Lower[column], _problem.Upper[column]));
                _narrowed[column] = (Math.Max(from, lower), Math.Min(to, upper));
            }
        }
        foreach (int column in touched.Where(column => !_narrowed.ContainsKey(column)))
            _relaxed.SetBounds(column, _problem.Lower[column], _problem.Upper[column]);
        foreach (var (column, (lower, upper)) in _narrowed)
            _relaxed.SetBounds(column, lower, upper);
        foreach (var (indicator, row) in _switched)
        {
            bool isActive = indicator.ActiveWhen ? _relaxed.Lower[indicator.Binary] > 0 : _relaxed.Upper[indicator.Binary] < 1;
            _relaxed.SetRowLimits(
                row, isActive ? indicator.Lower : double.NegativeInfinity, isActive ? indicator.Upper : double.PositiveInfinity);
        }
        return _narrowed.Values.All(range => range.Lower <= range.Upper);
    }

    public void Dispose() => _engine.Dispose();

    private void SetStart(Sos1 set, int[] binaries)
    {
        int chosen = Array.FindIndex(set.Columns, column => _problem.Start.GetValueOrDefault(column) != 0);
        if (chosen < 0)
            chosen = Array.FindIndex(set.Columns, column => !_problem.Start.ContainsKey(column));
        for (int k = 0; k < binaries.Length && Array.Exists(set.Columns, _problem.Start.ContainsKey); k++)
            _relaxed.Start[binaries[k]] = k == chosen ? 1 : 0;
    }
}
