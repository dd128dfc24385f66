namespace MarketModels.Modeling;

/// <summary>
/// Improves a point of a problem with <see cref="Bilinear"/> equations by LPs, with its discrete choices kept. Near (a₀, b₀),
/// w = a·b is replaced by w = b₀·a + a₀·b − a₀·b₀, which is off by (a − a₀)(b − b₀). The factors stay in a box, which shrinks
/// whenever a step is no gain or breaks a row.
/// </summary>
internal sealed class LocalSearch(Solver solver, Problem problem, double[] start, SolveRequest request)
{
    private const int MostSteps = 60;

    // Relative to a factor's size, a row's largest term and the objective.
    private const double FirstRadius = 1e-3, LastRadius = 1e-8, Breach = 1e-9, Gain = 1e-13;

    // The steps are short, and a solution found before a limit is worth keeping.
    private readonly SolveRequest _unhurried = new(request.Options with { TimeLimit = null, Logger = null });

    /// <summary>
    /// Whether the objective improves without end while one factor of each product keeps its value, which makes the LP exact. The
    /// first and the second factors take turns.
    /// </summary>
    public bool FindsRay()
    {
        double[] point = start;
        foreach (bool keepsFirst in (bool[])[true, false, true])
        {
            var kept = problem.Bilinears.Select(each => keepsFirst ? each.First : each.Second).ToHashSet();
            var outcome = SolveNear(point, column => kept.Contains(column) ? 0 : double.PositiveInfinity);
            if (outcome.Status == SolveStatus.Unbounded)
                return true;
            point = outcome.Values ?? point;
        }
        return false;
    }

    /// <summary>The best point found, or null if the choices leave none near the start.</summary>
    public double[]? Run()
    {
        double[]? best = null, refused = null;
        var (centre, radius) = (start, FirstRadius);
        for (int step = 0; step < MostSteps && radius >= LastRadius && (best is null || request.Stop is null); step++)
        {
            var outcome = SolveNear(centre, column => radius * Math.Max(1, Math.Abs(centre[column])));
            if (outcome is not { Status: SolveStatus.Optimal, Values: { } linear })
            {
                // The start lies outside the rows by more than this box, so go on from the last step that lay within them.
                if (best is not null || refused is null)
                    break;
                (centre, refused) = (refused, null);
                continue;
            }
            if (best is not null && !IsGain(linear, best))
                break;
            double[] exact = [.. linear];
            foreach (var (result, first, second) in problem.Bilinears)
                exact[result] = exact[first] * exact[second];
            if (KeepsRows(linear, exact) && (best is null || IsGain(exact, best)))
                centre = best = exact;
            else
                (refused, radius) = (exact, radius / 4);
        }
        return best;
    }

    private bool IsGain(double[] point, double[] over) =>
        problem.Sign * (problem.ObjectiveAt(over) - problem.ObjectiveAt(point)) > Gain * Math.Abs(problem.ObjectiveAt(over));

    private bool KeepsRows(double[] linear, double[] exact) => Enumerable.Range(0, problem.RowCount).All(row =>
    {
        var (activity, size) = SolutionCheck.Activity(problem.Matrix[row], exact);
        return Excess(activity) <= Excess(problem.Matrix[row].Dot(linear)) + Breach * Math.Max(1, size);

        double Excess(double value) => Math.Max(0, Math.Max(problem.RowLower[row] - value, value - problem.RowUpper[row]));
    });

    private Outcome SolveNear(double[] centre, Func<int, double> reachOf)
    {
        var lp = FixedDecisions.Of(problem, start);
        foreach (var (result, first, second) in problem.Bilinears)
        {
            var (a, b) = (Narrow(first), Narrow(second));
            lp.AddRow(-a * b, -a * b, new Term(result, 1), new Term(first, -b), new Term(second, -a));
        }
        return solver.Solve(lp, _unhurried);

        double Narrow(int column)
        {
            // Rounding must not become a coefficient.
            double at = Math.Abs(centre[column]) < 1e-9 ? 0 : centre[column], reach = reachOf(column);
            at = Math.Min(Math.Max(at, lp.Lower[column]), lp.Upper[column]);
            lp.SetBounds(column, Math.Max(lp.Lower[column], at - reach), Math.Min(lp.Upper[column], at + reach));
            return at;
        }
    }
}
