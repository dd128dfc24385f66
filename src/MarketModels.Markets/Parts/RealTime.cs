using MarketModels.Modeling;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Markets;

/// <summary>g(q) in a model, from the public components.</summary>
internal sealed record RealTime(Position Position, Variable Cleared, double Capacity) : IComponent<LinearExpression>
{
    public LinearExpression AddTo(Model model)
    {
        var (units, numbers) = (Position.OwnUnits, Set.Range("u", 0, Position.OwnUnits.Length - 1));
        var output = model.AddVariable("output", Position.FirmOutput, Position.Output);
        var own = model.AddVariables("own_unit", numbers, lower: 0, upper: u => units[u].Quantity);
        var contract = model.Add(new BilateralContract(Position.Bilateral.Quantity, Position.Bilateral.Price));
        var load = model.Add(new InternalLoad(Position.InternalLoad.Quantity, Position.InternalLoad.Price));

        var deviation = output + Sum(own) - contract.Power - load.Power - Cleared;
        var regulation = model.Add(new RegulatingSettlement(deviation, Position.Up, Position.Down)
        {
            MaxSurplus = Math.Max(0, Position.Available + units.Sum(unit => unit.Quantity)),
            MaxShortage = Math.Max(0, Capacity - Position.Firm),
        });
        var (augment, reduce) = (Position.Augment, Position.Reduce);
        var trades = model.Add(new ExchangeTrading(regulation, augment.Price, augment.Quantity, reduce.Price, reduce.Quantity));
        return contract.Income + load.Income + regulation.Income + trades.Gain
            - Position.Cost * output - Sum(numbers, u => units[u].Price * own[u]);
    }
}
