using MarketModels.Modeling.BackEnds;

namespace MarketModels.Modeling;

/// <summary>A back end's engine as the library sees it. It holds each outcome to the contract before anything reads it.</summary>
internal sealed class BackEndEngine(Solver solver, Problem problem) : IEngine
{
    private readonly SolverEngine _engine = solver.CreateEngine(new ProblemView(problem))
        ?? throw new SolverException($"{solver.Name} gave no engine.");

    public Outcome Solve(SolveRequest request)
    {
        var outcome = _engine.Solve(new(request)) ?? throw Breach("no outcome");
        var status = outcome.Status;
        if (!Enum.IsDefined(status))
            throw Breach($"the unknown status {status}");
        if (status is SolveStatus.Infeasible or SolveStatus.Unbounded)
            return new(status);
        bool isOptimal = status == SolveStatus.Optimal;
        if ((isOptimal || outcome.Values is not null) && outcome.Values?.Length != problem.ColumnCount)
            throw Breach($"{outcome.Values?.Length ?? 0} values for {problem.ColumnCount} columns");
        if (problem.IsDiscrete)
            return new(status, outcome.Values, Bound: outcome.Bound is double.NaN ? null : outcome.Bound);
        if (!isOptimal)
            return new(status, outcome.Values);

        // Without duals, the check could not tell an optimum from any feasible point.
        double[] duals = outcome.Duals ?? [];
        return duals.Length == problem.RowCount
            ? new(status, outcome.Values, duals)
            : throw Breach($"{duals.Length} duals for {problem.RowCount} rows at the optimum of a continuous problem");
    }

    public IEnumerable<ProblemPart>? FindConflict(SolveRequest request) =>
        _engine.FindConflict(new(request))?.Select(part => new ProblemPart(part.Kind, part.Index));

    public void Dispose() => _engine.Dispose();

    private SolverException Breach(string what) => new($"{solver.Name} gave {what}. This is a fault in the back end.");
}
