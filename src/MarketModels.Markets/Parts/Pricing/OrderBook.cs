using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>Keeps the cost of a market without a grid inside a model, and reads prices from its rows.</summary>
/// <param name="model">The model or follower that holds the market.</param>
/// <param name="title">The market, as messages name it.</param>
/// <param name="weight">The factor with which its cost stands in the objective.</param>
internal sealed class OrderBook(Model model, string title, double weight)
{
    /// <summary>The cost so far, before the weight.</summary>
    public QuadraticExpression Cost { get; private set; }

    public void AddCost(QuadraticExpression cost)
    {
        Cost += cost;
        model.AddCost(weight * cost);
        if (weight > 0)
            model.Store.PartCosts.Add(model, title, cost);
    }

    public LinearExpression PriceOf(Constraint row) => weight > 0
        ? (model.IsMaximizing ? -1 : 1) / weight * row.Dual
        : throw new InputException(title, "its weight is 0, so its cost does not count and it has no prices.");

    /// <summary>Adds an order to a row, with a direction of 1 for an offer and −1 for a bid, and returns what clears.</summary>
    public Variable AddOrder(Constraint row, int direction, LinearExpression price, LinearExpression quantity, string name)
    {
        var cleared = OrderColumn.Add(model, row, direction, quantity, name);
        AddCost(direction * price * cleared);
        return cleared;
    }
}

/// <summary>A component that is written as a function.</summary>
internal sealed class Part<T>(Func<Model, T> addTo) : IComponent<T>
{
    public T AddTo(Model model) => addTo(model ?? throw new ArgumentNullException(nameof(model)));
}
