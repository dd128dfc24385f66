using MarketModels.Highs;
using MarketModels.Modeling;

namespace MarketModels.Markets.Tests;

public class TiesInMarketsTests
{
    private static readonly HighsSolver Solver = new();

    [Test]
    public void A_full_switch_parts_the_prices_of_its_buses()
    {
        Grid grid = new("switch", [new(1), new(2, 50)], [new(1, 1, 2, 0, 30), new(2, 1, 2, 0.1)],
            [new(1, 1, 100, CostCurve.Linear(10)), new(2, 2, 100, CostCurve.Linear(40))]);

        var result = new DayAheadMarket(grid).Clear(Solver);

        Assert.That(result.Lines.Select(line => line.Flow), Is.EqualTo(new[] { 30, 0.0 }).Within(1e-9));
        Assert.That(new[] { result.Price(1), result.Price(2), result.Cost }, Is.EqualTo(new[] { 10, 40, 1100.0 }).Within(1e-9));
    }

    [Test]
    public void No_reactance_is_the_limit_of_a_small_one([Values] bool secure)
    {
        int cleared = 0;
        Seeded.Check(80, random =>
        {
            var drawn = RandomGrid.Draw(random, quadratic: false);
            bool[] isTie = [.. drawn.Lines.Select(_ => random.Next(5) < 2)];
            var rules = new MarketRules { Security = secure ? new(2) : null };
            var market = MarketWith(0);

            var (result, near) = (market.Clear(Solver, rules), MarketWith(1e-7).Clear(Solver, rules));

            Assert.That(result.Status, Is.EqualTo(near.Status));
            if (!result.HasValues)
                return;
            cleared++;
            Assert.That(result.Cost, Is.EqualTo(near.Cost).Within(0.05));
            Assert.That(result.Lines.Select(line => line.Flow), Is.EqualTo(near.Lines.Select(line => line.Flow)).Within(0.01));
            Assert.That(result.Buses.Select(bus => bus.Price.Value),
                Is.EqualTo(near.Buses.Select(bus => bus.Price.Value)).Within(0.05));
            if (secure)
                return;
            var model = new Model();
            model.Add(market);
            Assert.That(Solver.Solve(model).Objective, Is.EqualTo(result.Cost).Within(1e-6));

            // Shifts that are differences of a number at each bus cancel round every loop.
            DayAheadMarket MarketWith(double reactance) => new(drawn.With(lines: drawn.Lines.Select((line, l) =>
                isTie[l] ? line with { Reactance = reactance, Tap = 1, Shift = 0.1 * (line.From - line.To) } : line)));
        });
        Assert.That(cleared, Is.GreaterThan(25));
    }
}
