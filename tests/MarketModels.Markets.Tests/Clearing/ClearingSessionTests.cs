using MarketModels.Highs;
using MarketModels.Modeling;

namespace MarketModels.Markets.Tests;

public class ClearingSessionTests
{
    private static readonly HighsSolver Solver = new();

    // Equal reactances send 2/3 of a transfer over the direct line.
    private static readonly Grid Triangle = new(
        "triangle",
        [new Bus(1), new Bus(2), new Bus(3, Load: 90)],
        [new Line(1, 1, 2, 0.1), new Line(2, 2, 3, 0.1), new Line(3, 1, 3, 0.1)],
        [new Generator(1, 1, 200, CostCurve.Linear(10))]);

    [Test]
    public void Prices_follow_each_change_and_earlier_results_stay()
    {
        using var session = new ClearingSession(new DayAheadMarket(Triangle, Order.Sell("rival", 2, 200, 30)), Solver);
        var first = session.Clear();

        session.SetLineLimit(3, 50);
        AssertPrices(session.Clear(), 10, 30, 50);
        session.SetOrder(Order.Sell("rival", 2, 200, 20));
        AssertPrices(session.Clear(), 10, 20, 30);
        session.SetLoad(3, 500);
        Assert.That(session.Clear().Explanation, Does.Contain("500 MW of load, but at most 400 MW"));
        session.SetLoad(3, 160);
        Assert.That(session.Clear().Explanation, Does.Contain("too much on line 3"));
        session.SetLoad(3, 60);
        session.SetGenerator(Triangle.Generators[0] with { Cost = CostCurve.Linear(12) });
        AssertPrices(session.Clear(), 12, 12, 12);

        AssertPrices(first, 10, 10, 10);
        Assert.That((first.Grid.Bus(3).Load, session.Market.Grid.Bus(3).Load), Is.EqualTo((90.0, 60.0)));
    }

    [Test]
    public void Any_run_of_changes_clears_as_a_fresh_market_does([Values] bool secure, [Values] bool shedding)
    {
        var rules = new MarketRules { Security = secure ? new(1.3) : null, ValueOfLostLoad = shedding ? 500 : null };
        int congested = 0, infeasible = 0;
        Seeded.Check(20, random =>
        {
            var (grid, orders) = (RandomGrid.Draw(random, quadratic: random.Next(3) == 0), new Dictionary<string, Order>());
            using var session = new ClearingSession(new DayAheadMarket(grid), Solver, rules);
            for (int step = 0; step < 15; step++)
            {
                for (int count = random.Next(4); count > 0; count--)
                    grid = Change(random, session, grid, orders);
                var (warm, fresh) = (session.Clear(), new DayAheadMarket(grid, orders.Values).Clear(Solver, rules));

                Assert.That(warm.Status, Is.EqualTo(fresh.Status));
                infeasible += warm.HasValues ? 0 : 1;
                if (!warm.HasValues)
                    continue;
                congested += warm.Lines.Concat(warm.SecurityLimits).Any(line => line.ShadowPrice > 0) ? 1 : 0;
                RandomGrid.AssertSecure(warm);
                Assert.That(warm.Welfare, Is.EqualTo(fresh.Welfare).Within(1e-5));
                Assert.That(warm.Lines.Select(line => line.Line), Is.EqualTo(grid.Lines));
                Assert.That(warm.Buses.Select(bus => bus.Bus), Is.EqualTo(grid.Buses));

                // Where load is shed at one price in several places, neither the dispatch nor the prices need be unique.
                if (fresh.Shed > 0)
                    continue;
                Assert.That(Cleared(warm), Is.EqualTo(Cleared(fresh)).Within(1e-4));
                Assert.That(Prices(warm), Is.EqualTo(Prices(fresh)).Within(1e-4));
            }
        });
        Assert.That(congested, Is.GreaterThan(30));
        Assert.That(infeasible, shedding ? Is.LessThan(100) : Is.Positive);
    }

    [Test]
    public void An_AC_check_tightens_limits_for_one_clearing_only()
    {
        var (grid, rules) = (Cases.EightBus, new MarketRules { AcCheck = AcCheck.Tighten });
        using var session = new ClearingSession(new DayAheadMarket(grid), Solver, rules);
        Assert.That(session.Clear().Lines.Any(line => line.MaxFlow < line.Line.Rating));

        session.SetOrder(Order.Sell("wind", 2, 12, 0));
        var (warm, fresh) = (session.Clear(), new DayAheadMarket(grid, Order.Sell("wind", 2, 12, 0)).Clear(Solver, rules));

        Assert.That(warm.Lines.Select(line => line.MaxFlow), Is.EqualTo(fresh.Lines.Select(line => line.MaxFlow)).Within(1e-6));
        Assert.That(warm.Cost, Is.EqualTo(fresh.Cost).Within(1e-6));
    }

    [Test]
    public void Changes_of_numbers_keep_the_model_and_only_broken_limits_get_rows()
    {
        using var session = new ClearingSession(new DayAheadMarket(Triangle, Order.Sell("rival", 2, 200, 30)), Solver);
        var model = session.Model;
        session.SetLineLimit(1, 1000);
        session.SetLineLimit(3, 50);
        session.SetLoad(3, 95);
        session.SetOrder(Order.Sell("rival", 2, 100, 25));
        session.SetGenerator(Triangle.Generators[0] with { MaxOutput = 150 });

        AssertPrices(session.Clear(), 10, 25, 40);
        Assert.That(session.Model, Is.SameAs(model));
        Assert.That(session.Grid.Watched, Has.Count.EqualTo(1));
    }

    [Test]
    public void A_bad_change_is_named_and_the_session_goes_on()
    {
        using var session = new ClearingSession(new DayAheadMarket(Triangle), Solver);
        Refused(() => session.SetLoad(9, 1), "triangle has no bus 9");
        Refused(() => session.SetLoad(3, double.NaN), "bus 3: its load is NaN");
        Refused(() => session.SetLineLimit(9, 1), "no line 9");
        Refused(() => session.SetLineLimit(1, -1), "line 1 (1-2): its limit is -1");
        Refused(() => session.SetOrder(Order.Buy("x", 1, -1, 1)), "order 'x': its quantity is -1");
        Refused(() => session.SetOrder(Order.Sell("G1", 1, 1, 1)), "SetGenerator");
        Refused(() => session.SetGenerator(new(2, 1, 1)), "no generator 2");
        session.SetGenerator(new(1, 1, 200));
        Refused(() => session.Clear(), "it has no cost");

        session.SetGenerator(Triangle.Generators[0]);
        Assert.That(session.Clear(cancellationToken: new(canceled: true)).Status, Is.EqualTo(SolveStatus.Cancelled));
        AssertPrices(session.Clear(), 10, 10, 10);
        session.Dispose();
        Assert.That(() => session.Clear(), Throws.TypeOf<ObjectDisposedException>());

        static void Refused(Action change, string text) =>
            Assert.That(() => change(), Throws.TypeOf<InputException>().With.Message.Contains(text));
    }

    // Makes one change in the session, and the same in a plain grid and list of orders.
    private static Grid Change(Random random, ClearingSession session, Grid grid, Dictionary<string, Order> orders)
    {
        int bus = random.Next(1, grid.Buses.Count + 1), line = random.Next(1, grid.Lines.Count + 1), k = random.Next(3);
        switch (random.Next(4))
        {
            case 0:
                double load = random.Between(-5, 45);
                session.SetLoad(bus, load);
                return grid.WithLoad(bus, load);
            case 1:
                double limit = k == 0 ? double.PositiveInfinity : random.Between(8, 60);
                session.SetLineLimit(line, limit);
                return grid.WithLineLimit(line, limit);
            case 2:
                var unit = grid.Generators[bus - 1] with
                {
                    MaxOutput = random.Between(30, 100),
                    Cost = RandomGrid.Cost(random, quadratic: false),
                    InService = random.Next(8) > 0,
                };
                session.SetGenerator(unit);
                return grid.With(generators: grid.Generators.Select(old => old.Number == unit.Number ? unit : old));
            default:
                var side = k == 0 ? OrderSide.Buy : OrderSide.Sell;
                session.SetOrder(orders[$"o{k}"] = new($"o{k}", side, random.Next(4) == 0 ? bus : k + 1, random.Between(0, 30), 0)
                {
                    Price = random.Between(5, 60),
                    Slope = random.Next(6) == 0 ? 0.2 : 0,
                    Pool = k == 2 ? new("pool", random.Between(0, 20)) : null,
                });
                return grid;
        }
    }

    private static double[] Prices(ClearingResult result) => [.. result.Buses.Select(bus => bus.Price ?? double.NaN)];

    private static double[] Cleared(ClearingResult result) => [.. result.Awards.Select(award => award.Cleared)];

    private static void AssertPrices(ClearingResult result, params double[] expected) =>
        Assert.That(Prices(result), Is.EqualTo(expected).Within(1e-9));
}
