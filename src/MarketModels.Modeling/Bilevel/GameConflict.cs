namespace MarketModels.Modeling;

/// <summary>
/// Looks for a conflict in ever larger parts of the KKT form, so that it is told in the plainest terms that show it: the
/// constraints as written, then with stationarity, and last with complementarity.
/// </summary>
internal static class GameConflict
{
    public static Conflict Find(Solver solver, BilevelModel model, SolveRequest request, IProgress<int>? progress)
    {
        var kkt = model.ToKkt();
        kkt.Model.SetObjective(0, maximize: false);
        var pairs = kkt.Conditions.Pairs.Select(pair => pair.Set).ToHashSet();
        var (stationarity, withProducts) = (kkt.Conditions.Stationarity.Values, kkt.Model.Store.RowProducts.Keys);

        var conflict = Among(kkt.Model, withProducts.Concat(stationarity), withPairs: false);
        if (conflict.Status == ConflictStatus.Feasible)
            conflict = Among(kkt.Model, withProducts, withPairs: false);
        if (conflict.Status != ConflictStatus.Feasible)
            return conflict;

        var whole = kkt.WithLinearRevenueWherePossible().Model;
        LeaderProducts.ReplaceSwitched(whole);
        conflict = Among(whole, whole.Store.RowProducts.Keys, withPairs: true);
        if (conflict.Status != ConflictStatus.Feasible || whole.Store.RowProducts.Count == 0)
            return conflict;
        string place = whole.Store.RowName(whole.Store.RowProducts.Keys.Min());
        return SingleLevelSolve.Run(whole, solver, request) switch
        {
            { Values: not null } => conflict,
            { Status: SolveStatus.Infeasible } => throw new InputException(
                place,
                "the model is infeasible, but is feasible without the constraints like this one, whose products have no linear " +
                "form. A conflict cannot list those."),
            _ => new(ConflictStatus.Unknown, []),
        };

        Conflict Among(Model source, IEnumerable<int> leftOut, bool withPairs)
        {
            var part = ModelCopy.Of(source, keepSet: set => withPairs || !pairs.Contains(set)).Model;
            part.Store.RowProducts.Clear();

            // The slacks' rows come last, and without the pairs they only repeat the limits.
            int last = stationarity.DefaultIfEmpty(int.MaxValue).Max();
            var slacks = Enumerable.Range(0, part.Problem.RowCount).Where(row => !withPairs && row > last);
            foreach (int row in leftOut.Concat(slacks))
                part.Problem.SetRowLimits(row, double.NegativeInfinity, double.PositiveInfinity);
            return solver.FindConflictAmong(part, _ => true, request, progress);
        }
    }
}
