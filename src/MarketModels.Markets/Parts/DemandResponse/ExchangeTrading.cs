using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>Trades part of a deviation on a demand response exchange instead of settling it at the regulating prices.</summary>
/// <param name="Regulation">The settlement that the trades replace.</param>
/// <param name="AugmentPrice">What loads pay for a MWh of surplus: ψ1 times the down price.</param>
/// <param name="AugmentCapacity">The most surplus that they take, in MW.</param>
/// <param name="ReducePrice">What loads ask for covering a MWh of shortage: ψ2 times the up price.</param>
/// <param name="ReduceCapacity">The most shortage that they cover, in MW.</param>
public sealed record ExchangeTrading(
    Regulation Regulation, double AugmentPrice, double AugmentCapacity, double ReducePrice, double ReduceCapacity)
    : IComponent<ExchangeTrades>
{
    /// <inheritdoc/>
    public ExchangeTrades AddTo(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var (sold, bought) =
            (model.AddVariable("augmented", 0, AugmentCapacity), model.AddVariable("reduced", 0, ReduceCapacity));
        model.AddConstraint("from_surplus", sold <= Regulation.Surplus);
        model.AddConstraint("for_shortage", bought <= Regulation.Shortage);
        return new(sold, bought, (AugmentPrice - Regulation.Down) * sold + (Regulation.Up - ReducePrice) * bought);
    }
}

/// <summary>An <see cref="ExchangeTrading"/> inside a model.</summary>
/// <param name="Sold">The MW of surplus that loads take.</param>
/// <param name="Bought">The MW of shortage that loads cover.</param>
/// <param name="Gain">What that earns beyond the regulating settlement. Add it to the objective.</param>
public sealed record ExchangeTrades(Variable Sold, Variable Bought, LinearExpression Gain);
