namespace MarketModels.Modeling;

/// <summary>
/// The dual of an LP: a multiplier for each limit and a row for each variable. A variable's bound of zero gets no multiplier, but
/// turns its row into an inequality, as in a textbook; that makes the dual of the dual the model itself.
/// </summary>
internal static class DualLp
{
    public static DerivedModel Of(Model primal)
    {
        var source = primal.Solvable;
        primal.Store.Extrema.RequireConvex(primal);
        if (source.Products is [var product, ..])
        {
            throw new InputException(
                $"model '{primal.Name}'",
                $"its objective holds {ExpressionText.Of([product], [], 0, source.ColumnName)}, so it has no dual LP. " +
                "Use its KKT form.");
        }
        var follower = Follower.Of(primal.Store, [primal])[0];
        var folded = follower.Sides.Where(
            side => side is { Limit: 0, CanBeSlack: true } && DualColumn.Split(side.Source).Kind != DualKind.Row)
            .ToDictionary(side => side.Terms[0].Column);
        var dual = new ModelCopy(primal.Store, $"dual of {primal.Name}");
        var multipliers = new Multipliers(primal.Store, dual, [follower], side => !IsFolded(side.Source));

        foreach (var block in follower.ColumnBlocks)
        {
            var columns = Enumerable.Range(block.Start, block.Count);
            dual.AddFamily(block, columns, $"cost_{block.Name}", isRow: true, dual: block.Name);
            foreach (int column in columns)
            {
                int slackSign = folded.TryGetValue(column, out var side) ? side.Sign * follower.Sign : 0;
                double cost = source.Cost[column];
                dual.Problem.AddRow(
                    slackSign > 0 ? double.NegativeInfinity : cost, slackSign < 0 ? double.PositiveInfinity : cost,
                    [.. Multipliers.Pull(follower, column)
                        .Select(term => term with { Coefficient = -follower.Sign * term.Coefficient })]);
            }
        }
        foreach (var (column, coefficient) in Multipliers.DualObjective(follower))
            dual.Problem.SetCost(column, follower.Sign * coefficient);
        (dual.Problem.Maximize, dual.Problem.Offset) = (!source.Maximize, source.Offset);
        double[] costs = [.. source.Cost];
        return new(dual.Model, primal.Store, Image, Conditions.None);

        bool IsFolded(int dualColumn) =>
            DualColumn.Split(dualColumn) is (not DualKind.Row, int column)
                && folded.GetValueOrDefault(column)?.Source == dualColumn;

        LinearExpression Image(ModelStore store, int column)
        {
            if (column >= 0)
                return new Constraint(store, column).Dual;
            if (!IsFolded(column))
                return new(store, AppendList<Term>.Of(multipliers.Of(column)), 0);
            int row = DualColumn.Split(column).Index;
            return costs[row] - new LinearExpression(store, AppendList<Term>.Of(dual.Problem.Matrix[row].ToTerms()), 0);
        }
    }
}
