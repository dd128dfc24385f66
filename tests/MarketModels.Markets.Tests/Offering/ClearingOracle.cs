using MarketModels.Highs;
using MarketModels.Modeling;

namespace MarketModels.Markets.Tests;

/// <summary>
/// One scenario of a study, worked out with plain solves of the angle formulation and with the settlement rules as the manual
/// states them. It shares nothing with the price curves.
/// </summary>
internal sealed class ClearingOracle : IDisposable
{
    private readonly OfferingStudy _study;
    private readonly int _scenario, _period;
    private readonly Model _model = new();
    private readonly MarketVariables _market;
    private readonly Variable _cleared;
    private readonly Session _session;

    public ClearingOracle(OfferingStudy study, int scenario, int period = 1)
    {
        (_study, _scenario, _period) = (study, scenario, period);
        Order[] orders =
        [
            Order.Sell("producer", study.Producer.Bus, 0, 0),
            .. study.Generators.Select(rival => Order.Sell(rival.Name, rival.Bus, At(rival.Capacity), At(rival.Cost))),
            .. study.Demands.Select(demand => Order.Buy(demand.Name, demand.Bus, At(demand.Quantity), At(demand.Bid))),
            .. study.Grid.Buses.Select(
                bus => Order.Buy($"{bus}", bus.Number, bus.Load * At(study.CaseLoads.Scale), At(study.CaseLoads.Bid.Value))),
            .. study.DemandResponse.SelectMany(offer => offer.Blocks.Select((block, k) =>
                Order.Sell($"{offer.Name}{k}", offer.Bus, At(block.Quantity), At(block.Price)) with
                {
                    Pool = new(offer.Name, At(offer.Capacity.Value)),
                })),
        ];
        _market =
            _model.Add(new DayAheadMarket(study.Grid.With(buses: study.Grid.Buses.Select(bus => bus with { Load = 0 })), orders));
        _cleared = _market.Cleared["producer"];
        _session = new HighsSolver().Open(_model);
    }

    /// <summary>The profit of an ordinary clearing of an offer.</summary>
    public double ProfitOf(double price, double quantity)
    {
        var solution = Solve(price, 0, quantity);
        return Profit(solution.Value(_cleared), solution.Value(_market.Price(_study.Producer.Bus)));
    }

    /// <summary>
    /// Checks that the market may answer an offer with this quantity and this price, and that they earn this profit.
    /// </summary>
    public void AssertIsOutcome(double offerPrice, ScenarioOutcome outcome)
    {
        double cost = Solve(0, outcome.Cleared, outcome.Cleared).Objective;

        // The price supports the quantity if the rest of the market, buying or selling at that price, could do no better.
        Assert.That(
            Solve(outcome.BusPrice, -100, 100).Objective, Is.EqualTo(cost + outcome.BusPrice * outcome.Cleared).Within(1e-6));
        Assert.That(outcome.Cleared, Is.InRange(0, outcome.Offered + 1e-9));
        if (outcome.Cleared > 1e-9)
            Assert.That(outcome.BusPrice, Is.AtLeast(offerPrice - 1e-7));
        if (outcome.Cleared < outcome.Offered - 1e-9)
            Assert.That(outcome.BusPrice, Is.AtMost(offerPrice + 1e-7));
        Assert.That(outcome.Profit, Is.EqualTo(Profit(outcome.Cleared, outcome.BusPrice)).Within(1e-7));
    }

    /// <summary>The MW sold and the price in an ordinary clearing of a whole offer, which stays in the market.</summary>
    public (double Cleared, double Price) Clear(OfferCurve offer)
    {
        int bus = _study.Producer.Bus;
        var sold = Algebra.Sum(offer.Steps, step => step.Side == OrderSide.Sell
            ? 1 * _market.AddOffer(bus, step.Price, step.Quantity)
            : -_market.AddBid(bus, step.Price, step.Quantity));
        var solution = _session.Solve();
        return (solution.Value(sold), solution.Value(_market.Price(bus)));
    }

    public void Dispose() => _session.Dispose();

    /// <summary>The least that an offer earns at any market optimum, found by nudging its price and quantity.</summary>
    public double WorstProfitOf(double price, double quantity)
    {
        const double Nudge = 1e-5;
        double least = Solve(price + Nudge, 0, quantity).Value(_cleared);
        double most = Solve(price - Nudge, 0, quantity).Value(_cleared);
        double paid = Math.Max(price, Solve(price + Nudge, 0, quantity + Nudge).Value(_market.Price(_study.Producer.Bus)));
        paid = paid - price < 2 * Nudge ? price : paid;

        // Between those the market does not mind. Profit there is least at an end, or where g bends upwards.
        double worst = Math.Min(Profit(least, paid), Profit(most, paid));
        for (double cleared = Math.Ceiling(least * 240) / 240; cleared < most; cleared += 1.0 / 240)
            worst = Math.Min(worst, Profit(cleared, paid));
        return worst;
    }

    // All capacities are multiples of 0.5, so a best dispatch has each unit on that grid, or one of them balancing a kink.
    public double Profit(double cleared, double price)
    {
        var producer = _study.Producer;
        double output = Math.Min(At(producer.Output), producer.Capacity), firm = producer.Curtail ? 0 : output;
        double money = price * cleared - At(producer.Cost) * firm, deviation = firm - cleared;
        var customers = _study.InternalLoad ?? new(0, 0);
        foreach (var (quantity, tariff) in new[] { _study.Bilateral ?? new(0, 0), new(customers.Quantity, customers.Price) })
            (money, deviation) = (money + At(quantity) * At(tariff), deviation - At(quantity));

        (double Cost, double Capacity)[] units =
            [.. producer.OwnUnits.Select(unit => (At(unit.Cost), At(unit.Capacity)))
                .Append((At(producer.Cost), output - firm)).Order()];
        double best = double.NegativeInfinity, total = units.Sum(unit => unit.Capacity), offset = (-deviation % 0.5 + 0.5) % 0.5;
        for (double step = 0; step <= total; step += 0.5)
            best = Math.Max(best, Math.Max(Dispatching(step), Dispatching(Math.Min(total, step + offset))));
        return _study.PeriodHours * (money + best);

        double Dispatching(double power)
        {
            double income = Settled(deviation + power);
            foreach (var (cost, capacity) in units)
                (income, power) = (income - cost * Math.Min(power, capacity), Math.Max(0, power - capacity));
            return income;
        }
    }

    private double Settled(double deviation)
    {
        var exchange = _study.DrExchange ?? new(1, 0, 1, 0);
        var (regulating, factor, capacity) = deviation > 0
            ? (_study.Regulating.Down, exchange.AugmentFactor, exchange.AugmentCapacity)
            : (_study.Regulating.Up, exchange.ReduceFactor, exchange.ReduceCapacity);
        double traded = Math.Clamp(deviation, -At(capacity), At(capacity));
        return Math.Max(At(regulating) * deviation, At(regulating) * (deviation - traded + At(factor) * traded));
    }

    private Solution Solve(double price, double least, double most)
    {
        _model.SetCost(_cleared, price);
        _model.SetBounds(_cleared, least, most);
        return _session.Solve();
    }

    private double At(Uncertain value) =>
        value.Offset + (value.Series is null ? 0 : value.Scale * _study.Scenarios[value.Series][_scenario, _period]);
}
