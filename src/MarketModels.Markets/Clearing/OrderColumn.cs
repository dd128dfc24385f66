using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>What clears of an order whose quantity may be a leader's, in any market.</summary>
internal static class OrderColumn
{
    /// <summary>Adds it to a balance, as an offer for direction 1 and a bid for −1. The caller adds its cost.</summary>
    public static Variable Add(Model model, Constraint balance, int direction, LinearExpression quantity, string name)
    {
        var (limit, dual) = direction > 0 ? ("offer", "ε") : ("bid", "δ");
        string scope = model.Store.RowBlock(balance.Row).Scope;
        var cleared = model.InScope(scope, () => model.AddVariable(name, lower: 0, lowerDual: $"{dual}⁻"));
        model.InScope(scope, () => model.AddConstraint(limit, cleared <= quantity, dual: $"{dual}⁺"));
        model.AddToLeftSide(balance, direction * cleared);
        return cleared;
    }
}
