namespace MarketModels.Modeling;

/// <summary>
/// Solves a separable convex QP. Each round solves the LP of <see cref="Chords"/>, and tries <see cref="ActiveSet"/> from its
/// answer; if that does not reach the optimum, the chords are drawn closer. After a change the last optimum's active set is
/// tried first, which mostly needs no LP at all. So is that of <see cref="Problem.Near"/> in the first solve.
/// </summary>
internal sealed class ChordEngine(Solver solver, Problem problem) : IEngine
{
    private const int MaxRounds = 200;

    // Where the LP's own tolerances leave nothing to gain from closer chords.
    private const double PriceTolerance = 2e-7;
    private const int RoundsAtTolerance = 3;

    private readonly ActiveSet _activeSet = new(problem);
    private Chords? _chords;
    private Outcome? _last;

    public Outcome Solve(SolveRequest request)
    {
        if (request.Careful)
            _last = null;
        var outcome = FromGuess(request) ?? SolveByRounds(request);
        if (outcome.Status == SolveStatus.Optimal)
            _last = outcome;
        request.Log($"Quadratic objective: {outcome.Status}.");
        return outcome;
    }

    public void Dispose()
    {
        _chords?.Dispose();
        _activeSet.Dispose();
    }

    private Outcome? FromGuess(SolveRequest request) =>
        _last is not null ? _activeSet.Resume(_last, request)
        : !request.Careful && problem.Near is { Values: { } values, Duals: { } duals } near
            && values.Length == problem.ColumnCount && duals.Length <= problem.RowCount ? _activeSet.Begin(near, request)
        : null;

    private Outcome SolveByRounds(SolveRequest request)
    {
        if (_chords is null || _chords.IsStale)
        {
            _chords?.Dispose();
            _chords = new(solver, problem);
        }
        _chords.Begin(_last?.Values);
        double[]? feasible = null;
        bool isBounded = false;
        for (int round = 1, settled = 0; round <= MaxRounds; round++)
        {
            var outcome = request.Stop is { } stop ? new(stop) : _chords.Solve(request);
            if (outcome.Status == SolveStatus.Unbounded)
            {
                if (!isBounded && SolveRays(request) is not SolveStatus.Optimal and var status)
                    return new(status);
                isBounded = true;
                if (!_chords.Steepen())
                    break;
                continue;
            }
            if (outcome.Status == SolveStatus.Infeasible && feasible is not null)
                break;
            if (outcome.Status != SolveStatus.Optimal)
                return new(outcome.Status, outcome.Values ?? feasible);

            feasible = outcome.Values!;
            if (_activeSet.Begin(outcome, request) is { } exact)
                return exact;
            double mismatch = _chords.Narrow(outcome);
            request.Log($"Quadratic objective, round {round}: prices are off by {Labels.Number(mismatch)} at most.");
            if ((mismatch <= PriceTolerance && ++settled == RoundsAtTolerance) || round == MaxRounds)
                return outcome;
            request.Report(problem.ObjectiveAt(feasible), double.NaN, 0);
        }
        throw new SolverException(
            $"The quadratic objective did not converge on {solver.Name}. " +
            "The model is probably badly scaled: bring its coefficients closer together, or bound its variables.");
    }

    // A feasible convex QP is unbounded exactly when some ray that moves no squared column improves the linear part.
    private SolveStatus SolveRays(SolveRequest request)
    {
        var rays = problem.CopyLinearPart();
        for (int column = 0; column < rays.ColumnCount; column++)
            rays.SetBounds(column, Cone(rays.Lower[column]), Cone(rays.Upper[column]));
        for (int row = 0; row < rays.RowCount; row++)
            rays.SetRowLimits(row, Cone(rays.RowLower[row]), Cone(rays.RowUpper[row]));
        foreach (var product in problem.Products)
            rays.SetBounds(product.First, 0, 0);
        return solver.Solve(rays, request).Status;

        static double Cone(double limit) => double.IsFinite(limit) ? 0 : limit;
    }
}
