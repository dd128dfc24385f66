using MarketModels.Modeling;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Markets;

/// <summary>g(q) in a model, from the public components. A large model has thousands, so what is empty is left out.</summary>
/// <param name="Position">The producer's situation.</param>
/// <param name="Scheduled">q, the MW that it must find.</param>
/// <param name="Capacity">If given, q lies between 0 and this.</param>
internal sealed record RealTime(Position Position, LinearExpression Scheduled, double? Capacity = null)
    : IComponent<LinearExpression>
{
    public LinearExpression AddTo(Model model)
    {
        var (power, income) = Plant(model);
        if (!Position.MayDeviate)
        {
            model.AddConstraint("no_deviation", power == Scheduled);
            return income;
        }
        var settlement = new RegulatingSettlement(power - Scheduled, Position.Up, Position.Down);
        var regulation = model.Add(Capacity is not { } capacity ? settlement : settlement with
        {
            MaxSurplus = Math.Max(0, Position.Available + Position.OwnUnits.Sum(unit => unit.Quantity)),
            MaxShortage = Math.Max(0, capacity - Position.Firm),
        });
        var (augment, reduce) = (Position.Augment, Position.Reduce);
        if (augment.Quantity == 0 && reduce.Quantity == 0)
            return income + regulation.Income;
        var trades = model.Add(new ExchangeTrading(regulation, augment.Price, augment.Quantity, reduce.Price, reduce.Quantity));

        // The settlement's own set implies this one, whose relaxation is far tighter.
        if (Capacity is null && augment.Price > reduce.Price)
            model.AddSos1("one_trade", trades.Sold, trades.Bought);
        return income + regulation.Income + trades.Gain;
    }

    private (LinearExpression Power, LinearExpression Income) Plant(Model model)
    {
        LinearExpression power = Position.MayCurtail ? model.AddVariable("output", 0, Position.Output) : Position.Output;
        var income = -Position.Cost * power;
        if (Position.OwnUnits is [_, ..] units)
        {
            var numbers = Set.Range("u", 0, units.Length - 1);
            var own = model.AddVariables("own_unit", numbers, lower: 0, upper: u => units[u].Quantity);
            (power, income) = (power + Sum(own), income - Sum(numbers, u => units[u].Price * own[u]));
        }
        if (Position.Bilateral is ( > 0, _) contract)
            Deliver(model.Add(new BilateralContract(contract.Quantity, contract.Price)));
        if (Position.InternalLoad is ( > 0, _) load)
            Deliver(model.Add(new InternalLoad(load.Quantity, load.Price)));
        return (power, income);

        void Deliver(Delivery delivery) => (power, income) = (power - delivery.Power, income + delivery.Income);
    }
}
