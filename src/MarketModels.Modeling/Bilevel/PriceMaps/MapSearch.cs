namespace MarketModels.Modeling;

/// <summary>
/// Solves the <see cref="MapRelaxation"/>. Each market is its convex hull there, and few rows join the markets, so the LP is
/// nearly tight and leaves most of them in one region. The LP gives a bound, and a small search among the regions that it mixes
/// gives a point. Only if those two leave a gap is the whole MILP searched.
/// </summary>
internal static class MapSearch
{
    // A binary of the LP's optimum that lies this near 0 or 1 is taken as decided.
    private const double Decided = 1e-7;

    /// <summary>The best point of the relaxation that it found, if it needed one, and a bound.</summary>
    /// <param name="markets">Their maps are complete.</param>
    /// <param name="solver">The back end.</param>
    /// <param name="knownCost">The cost of a plan that is known already, as in a minimisation.</param>
    /// <param name="request">Its progress receives the bound.</param>
    public static Outcome Run(LeaderMarkets markets, Solver solver, double knownCost, SolveRequest request)
    {
        var (problem, quiet) = (MapRelaxation.Of(markets), request with { Progress = null });
        if (solver.Solve(problem.Relaxed(), quiet) is not { Status: SolveStatus.Optimal, Values: { } mixed })
            return solver.Solve(problem, request);
        double least = problem.CostAt(mixed), bound = problem.Sign * least;
        request.Report(double.NaN, bound, nodes: 0);
        if (IsNearEnough(knownCost))
            return new(SolveStatus.Optimal, Bound: bound);

        var narrow = MapRelaxation.Of(markets);
        for (int column = markets.Leader.Problem.ColumnCount; column < narrow.ColumnCount; column++)
        {
            double whole = Math.Round(mixed[column]);
            if (narrow.IsInteger[column] && Math.Abs(mixed[column] - whole) <= Decided)
                narrow.SetBounds(column, whole, whole);
        }
        double[]? point = solver.Solve(narrow, quiet).Values;
        if (point is not null && IsNearEnough(problem.CostAt(point)))
            return new(SolveStatus.Optimal, point, Bound: bound);

        problem.StartFrom(point ?? []);
        var found = solver.Solve(problem, request);
        return found with
        {
            Values = found.Values ?? point,
            Bound = found.BoundOn(problem) is { } proven && problem.Sign * proven > least ? proven : bound,
        };

        bool IsNearEnough(double cost) => double.IsFinite(cost) && cost - least <= request.Options.Gap * Math.Abs(cost);
    }
}
