using MarketModels.Highs;
using MarketModels.Modeling;

namespace MarketModels.Markets.Tests;

public class MarketInModelTests
{
    // 90 MW of load, with 100 MW at 10 and 100 MW at 30.
    private static readonly DayAheadMarket Market = new(
        new Grid(
            "pair", [new Bus(1), new Bus(2, Load: 90)], [new Line(1, 1, 2, 0.1)],
            [new Generator(1, 1, 100, CostCurve.Linear(10, constant: 7))]),
        Order.Sell("peaker", bus: 2, quantity: 100, price: 30));

    [Test]
    public void Weighted_markets_keep_their_prices_and_costs([Values] bool maximize)
    {
        var model = new Model();
        if (maximize)
            model.Maximize(0);
        var (calm, busy) = (model.Add(Market.WithWeight(0.25), "calm"), model.Add(Market.WithWeight(0.75), "busy"));
        var served = calm.AddBid(bus: 2, price: 20, quantity: 50);
        busy.AddInjection(bus: 2, model.AddVariable("battery", 5, 5) - 45);

        var solution = new HighsSolver().Solve(model);

        Assert.That(
            new QuadraticExpression[] { served, calm.Price(1), busy.Price(1), calm.Cost, busy.Cost }.Select(solution.Value),
            Is.EqualTo(new[] { 10, 20, 30, 1007 - 200, 1007 + 900 }).Within(1e-9));
        Assert.That(solution.Objective, Is.EqualTo((maximize ? -1 : 1) * (0.25 * 807 + 0.75 * 1907)).Within(1e-9));
        Assert.That(solution.Warnings, Is.Empty);
    }

    // Up to 40 MW sell at the peaker's price, and more would bring the price down to 10.
    [Test]
    public void A_leader_earns_the_price_of_a_weighted_market()
    {
        var game = new BilevelModel();
        var offered = game.Leader.AddVariable("offered", 0, 60);
        var market = game.AddFollower("market").Add(Market.WithWeight(0.2));
        market.AddBid(bus: 2, price: 100, quantity: 50);
        var sold = market.AddOffer(bus: 2, price: 0, quantity: offered);
        game.Leader.Maximize(market.Price(2) * sold);

        Assert.That(new HighsSolver().Solve(game).Objective, Is.EqualTo(40 * 30).Within(1e-6));
    }

    [Test]
    public void A_market_without_weight_has_no_price()
    {
        Assert.That(() => new Model().Add(Market.WithWeight(0)).Price(1), Throws.TypeOf<InputException>());
        Assert.That(() => Market.WithWeight(-1), Throws.TypeOf<InputException>());
        Assert.That(() => Market.WithWeight(double.NaN), Throws.TypeOf<InputException>());
    }

    [Test]
    public void An_objective_that_drops_the_cost_gets_a_warning_until_it_is_back()
    {
        var (model, solver) = (new Model(), new HighsSolver());
        var market = model.Add(Market);
        var x = model.AddVariable("x", 1, 2);

        model.Minimize(model.Objective + x);
        Assert.That(solver.Solve(model).Warnings, Is.Empty);
        model.Minimize(5 * x + market.Cleared["G1"]);
        var dropped = solver.Solve(model);
        model.Minimize(5 * x);
        model.AddToObjective(market.Cost);
        var restored = solver.Solve(model);

        Assert.That(dropped.Warnings, Has.One.Contains("p[peaker]").And.One.Contains("AddToObjective"));
        Assert.That(restored.Warnings, Is.Empty);
        Assert.That((restored.Objective, restored.Value(market.Price(2))), Is.EqualTo((912.0, 10.0)).Within(1e-9));
    }
}
