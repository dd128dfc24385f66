namespace MarketModels.Modeling.Tests;

/// <summary>
/// Two buses with a load, a dear backstop and a few rivals at each, and a line between them. The leader offers a quantity of each
/// of two units, and earns products that have no linear form. The oracle clears the market by its merit order.
/// </summary>
internal sealed class RandomMarket
{
    private const double Backstop = 100;

    private readonly (int Bus, int Quantity, int Price)[] _rivals;
    private readonly int[] _loads, _capacities, _costs;
    private readonly int _line;
    private readonly double[] _stakes;
    private readonly double _rentShare, _cap;
    private readonly bool _injects, _hasWorstCase;

    public RandomMarket(Random random)
    {
        // Prices differ, so that only the leader's quantities can make ties.
        int[] prices = [.. Enumerable.Range(2, 17).Select(step => 5 * step)];
        random.Shuffle(prices);
        _rivals = [.. prices.Take(random.Next(3, 8)).Select(price => (random.Next(2), random.Next(1, 7), price))];

        // The leader and the line never serve a whole load, so a rival or the backstop sets each price.
        (_loads, _capacities, _costs, _line) = (Two(8, 13), Two(1, 5), Two(0, 30), random.Next(1, 4));
        (_stakes, _rentShare) = ([random.Next(1, 5) / 4.0, random.Next(0, 5) / 4.0], random.Next(0, 3) / 2.0);
        (_injects, _hasWorstCase, _cap) = (random.Next(2) == 0, random.Next(3) == 0, random.Next(50, 400));

        int[] Two(int least, int limit) => [random.Next(least, limit), random.Next(least, limit)];
    }

    public BilevelModel Build()
    {
        var (game, buses) = (new BilevelModel(), Set.Range("n", 0, 1));
        var market = game.AddFollower("market");
        Variable[] offered = [.. _capacities.Select(capacity => game.Leader.AddVariable("Q", 0, capacity))];
        var flow = market.AddVariable("f", -_line, _line);
        var balance = market.AddConstraints("balance", buses, n => (2 * n - 1) * flow == _loads[n], dual: "λ");
        foreach (var (bus, quantity, price) in _rivals)
            Sell(bus, quantity, price);
        var sold = Array.ConvertAll([0, 1], bus =>
        {
            Sell(bus, double.PositiveInfinity, Backstop);
            if (_injects)
            {
                market.AddToLeftSide(balance[bus], offered[bus]);
                return offered[bus];
            }
            var cleared = Sell(bus, double.PositiveInfinity, 0);
            market.AddConstraint("offer", cleared <= offered[bus]);
            return cleared;
        });
        var profit = Sum(buses, n => _stakes[n] * (balance[n].Dual - _costs[n]) * sold[n])
            + _rentShare * (balance[1].Dual - balance[0].Dual) * flow;
        var counted = game.Leader.AddVariable("counted", upper: _cap);
        game.Leader.AddConstraint("earned", counted <= (_hasWorstCase ? profit : 0));
        game.Leader.Maximize(_hasWorstCase ? counted : profit);
        return game;

        Variable Sell(int bus, double quantity, double price)
        {
            var output = market.AddVariable("p", 0, quantity);
            market.AddToLeftSide(balance[bus], output);
            market.AddToObjective(price * output);
            return output;
        }
    }

    /// <summary>
    /// The optimum. At given prices the profit is linear in the quantities and the flow,
    /// over a region whose corners are whole numbers. Extreme prices are those of some offer.
    /// </summary>
    public double Enumerate()
    {
        double[] prices = [Backstop, .. _rivals.Select(rival => (double)rival.Price)];
        double best = (
            from first in Enumerable.Range(0, _capacities[0] + 1)
            from second in Enumerable.Range(0, _capacities[1] + 1)
            from flow in Enumerable.Range(-_line, 2 * _line + 1)
            from here in prices
            from there in prices
            where here == there || flow == (there > here ? _line : -_line)
            where Clears(0, here, first, _loads[0] + flow) && Clears(1, there, second, _loads[1] - flow)
            select _stakes[0] * (here - _costs[0]) * first + _stakes[1] * (there - _costs[1]) * second
                + _rentShare * (there - here) * flow).Max();
        return _hasWorstCase ? Math.Min(best, _cap) : best;
    }

    private bool Clears(int bus, double price, int sold, int demand)
    {
        var local = Array.FindAll(_rivals, rival => rival.Bus == bus);
        return demand - sold >= local.Where(rival => rival.Price < price).Sum(rival => rival.Quantity)
            && (price == Backstop || demand - sold <= local.Where(rival => rival.Price <= price).Sum(rival => rival.Quantity));
    }
}
