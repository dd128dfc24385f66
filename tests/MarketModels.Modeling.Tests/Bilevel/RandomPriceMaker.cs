namespace MarketModels.Modeling.Tests;

/// <summary>How a leader trades in each hour.</summary>
public enum Trading
{
    /// <summary>One offer for all scenarios.</summary>
    Offer,

    /// <summary>An offer and a bid for all scenarios, whose prices have ranges apart.</summary>
    OfferAboveBid,

    /// <summary>An offer and a bid that may cross, in one scenario.</summary>
    OfferAndBid,

    /// <summary>One injection for all scenarios.</summary>
    Injection,
}

/// <summary>
/// A price maker with wind on two buses, over a few hours and scenarios, perhaps with CVaR, ramps, a store and a fee for trading.
/// The markets are written in several ways. Most have whole numbers, which make ties and steps of no width common.
/// </summary>
internal sealed class RandomPriceMaker
{
    private readonly Random _random;
    private readonly Trading _trading;
    private readonly int[] _scenarios, _hours;
    private readonly bool _isWeighted, _isWelfare, _isRough;
    private readonly Model? _onlyFollower;

    public RandomPriceMaker(Random random, Trading trading)
    {
        (_random, _trading) = (random, trading);
        _scenarios = [.. Enumerable.Range(0, trading == Trading.OfferAndBid ? 1 : random.Next(1, 4))];
        _hours = [.. Enumerable.Range(0, _scenarios.Length == 3 ? 2 : random.Next(2, 4))];
        (_isWeighted, _isWelfare, _onlyFollower) = (OneIn(2), OneIn(3), OneIn(4) ? Game.AddFollower("markets") : null);
        _isRough = OneIn(3);

        var trades = Array.ConvertAll(_hours, _ => AddHour());
        var profits = Array.ConvertAll(_scenarios, s => Sum(_hours, t => trades[t][s].Revenue));
        var (hasStore, hasRamp, hasWind) = (OneIn(2), OneIn(2), !OneIn(3));
        foreach (int s in _scenarios)
        {
            LinearExpression level = random.Next(3);
            foreach (int t in _hours)
            {
                var deviation = (hasWind ? random.Next(7) : 0) - trades[t][s].Sold;
                if (hasStore)
                {
                    var (charge, discharge) = (Leader.AddVariable("charge", 0, 3), Leader.AddVariable("discharge", 0, 3));
                    (level, deviation) = (level + 0.9 * charge - discharge, deviation + discharge - charge);
                    Leader.AddConstraint("level", 0 <= level <= 4);
                }
                if (hasRamp && t > 0)
                    Leader.AddConstraint("ramp", -1.5 <= trades[t][s].Sold - trades[t - 1][s].Sold <= 1);
                profits[s] += hasWind ? Settle(deviation) : Forbid(deviation);
            }
        }
        SetObjective(profits);
    }

    public BilevelModel Game { get; } = new();

    private Model Leader => Game.Leader;

    private bool OneIn(int cases) => _random.Next(cases) == 0;

    private double Number(int least, int limit) => _random.Next(least, limit) + (_isRough ? _random.NextDouble() : 0);

    private LinearExpression Forbid(LinearExpression deviation)
    {
        Leader.AddConstraint("no_deviation", deviation == 0);
        return 0;
    }

    private LinearExpression Settle(LinearExpression deviation)
    {
        if (OneIn(4))
            return 30 * deviation - 20 * Leader.Abs(deviation);
        var (surplus, shortage) = (Leader.AddVariable("surplus", 0, 20), Leader.AddVariable("shortage", 0, 20));
        Leader.AddConstraint("deviation", surplus - shortage == deviation);
        Leader.AddSos1("one_direction", surplus, shortage);
        return _random.Next(40) * surplus - _random.Next(30, 90) * shortage;
    }

    private void SetObjective(QuadraticExpression[] profits)
    {
        foreach (int s in _scenarios.Where(_ => OneIn(3)))
        {
            var named = Leader.AddVariable("profit");
            Leader.AddConstraint("profit", named == profits[s]);
            profits[s] = named;
        }
        var objective = Sum(_scenarios, s => Probability(s) * profits[s]);
        if (!OneIn(3))
        {
            var (threshold, weight) = (Leader.AddVariable("threshold"), _random.Next(1, 5) / 2.0);
            objective += weight * threshold;
            foreach (int s in _scenarios)
            {
                var shortfall = Leader.AddVariable("shortfall", lower: 0);
                Leader.AddConstraint("tail", shortfall >= threshold - profits[s]);
                objective -= weight * Probability(s) / 0.4 * shortfall;
            }
        }
        if (OneIn(4))
            Leader.Minimize(-objective);
        else
            Leader.Maximize(objective);
    }

    private double Probability(int scenario) => 2.0 * (scenario + 1) / (_scenarios.Length * (_scenarios.Length + 1));

    private (LinearExpression Sold, QuadraticExpression Revenue)[] AddHour()
    {
        bool hasFixedPrices = OneIn(4);
        (int Sign, LinearExpression Price, LinearExpression Quantity)[] orders = _trading switch
        {
            Trading.Offer => [(1, Price(OneIn(2) ? -10 : 20, OneIn(2) ? 45 : 200), Quantity())],
            Trading.OfferAboveBid => [(1, Price(40, 200), Quantity()), (-1, Price(0, 35), Quantity())],
            Trading.OfferAndBid =>
                [(1, Price(OneIn(2) ? -10 : 20, 200), Quantity()), (-1, Price(-10, OneIn(2) ? 60 : 200), Quantity())],
            _ => [],
        };
        LinearExpression injection = _trading != Trading.Injection ? 0
            : OneIn(2) ? Leader.AddVariable("net", -4, 9)
            : Leader.AddVariable("out", 0, 5) - 0.5 * Leader.AddVariable("in", 0, 8) + _random.Next(2);
        LinearExpression fee = 0;
        if (orders.Length > 0 && OneIn(4))
        {
            var trades = Leader.AddVariable("trades", kind: VariableKind.Binary);
            Leader.AddConstraint("fee", orders[0].Quantity <= 9 * trades);
            fee = 15 * trades + 2 * orders[^1].Quantity;
        }
        return Array.ConvertAll(_scenarios, s =>
        {
            var (market, weight) = (_onlyFollower ?? Game.AddFollower("market"), _isWeighted ? Probability(s) : 1);
            var (unmet, sold) = (AddRivals(market, weight), injection);
            foreach (var (sign, price, quantity) in orders)
            {
                var cleared = market.AddVariable("q", lower: 0);
                market.AddConstraint("offer", cleared <= quantity);
                AddCost(market, weight * sign * price * cleared);
                sold += sign * cleared;
            }
            int factor = OneIn(4) ? -2 : 1;
            var excess = factor * (sold - unmet);
            var balance = market.AddConstraint("balance", factor > 0 && OneIn(6) ? excess >= 0 : excess == 0);
            return (sold, (_isWelfare ? -factor : factor) / weight * balance.Dual * sold - fee);
        });

        LinearExpression Price(double floor, double cap) =>
            hasFixedPrices && !OneIn(4) ? Math.Max(floor, 10) : Leader.AddVariable("α", floor, cap);

        LinearExpression Quantity() =>
            !hasFixedPrices && OneIn(4) ? _random.Next(1, 5) : Leader.AddVariable("Q", 0, _random.Next(3, 10));
    }

    // Returns the load that they leave unmet at the leader's bus.
    private LinearExpression AddRivals(Model market, double weight)
    {
        var flow = market.AddVariable("f", -_random.Next(1, 4), _random.Next(1, 4));
        LinearExpression[] supply = [market.AddVariable("backstop", 0, 6) - flow, flow];
        AddCost(market, weight * 100 * (supply[0] + flow));
        for (int order = _random.Next(2, 5); order > 0; order--)
        {
            var (sign, cleared) = (OneIn(3) ? -1 : 1, market.AddVariable("p", 0, Number(1, 5)));
            supply[_random.Next(2)] += sign * cleared;
            AddCost(market, weight * sign * 10 * Number(0, 9) * cleared);
        }
        market.AddConstraint("far", supply[1] == _random.Next(2));
        return Number(1, 5) - supply[0];
    }

    private void AddCost(Model market, QuadraticExpression cost)
    {
        if (_isWelfare)
            market.Maximize(market.Objective - cost);
        else
            market.AddToObjective(cost);
    }
}
