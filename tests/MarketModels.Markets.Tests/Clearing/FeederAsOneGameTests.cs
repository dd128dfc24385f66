using MarketModels.Highs;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets.Tests;

/// <summary>The study feeder-wind-small.json, written by hand as one bilevel model with a follower for each market.</summary>
public class FeederAsOneGameTests
{
    private static readonly int[] Sites = [8, 13, 14, 15, 25];

    [Test]
    public void Nine_followers_with_open_settlements_reach_the_studys_optimum()
    {
        var feeder = Matpower.Read(Repository.ReferenceData("networks/case33bw.m")).WithLineLimit(7, 3).WithLineLimit(13, 4.5);
        var days = ScenarioSet.Read(Repository.ReferenceData("offering/days-3x3-1.csv"));
        var grid = feeder.With(buses: feeder.Buses.Select(bus => bus with { Load = 0 }), generators: []);
        var game = new BilevelModel();
        QuadraticExpression profit = 0;
        for (int hour = 1; hour <= days.PeriodCount; hour++)
        {
            var (price, offered) = (game.Leader.AddVariable("α", -50, 300), game.Leader.AddVariable("Q", 0, 10));
            foreach (var day in days.Scenarios)
            {
                double At(string series) => days[series][day, hour];
                var orders = Orders(feeder, At("spot"), At("load"), At("pv"));
                var market = game.AddFollower($"{day} {hour}").Add(new DayAheadMarket(grid, orders), (day, hour));
                var cleared = market.AddOffer(14, price, offered);
                var settlement =
                    game.Leader.Add(new RegulatingSettlement(10 * At("wind") - cleared, At("up"), At("down")), (day, hour));
                profit += day.Probability * (market.Price(14) * cleared + settlement.Income);
            }
        }
        game.Leader.Maximize(profit);

        var solution = BilevelSolving.SolveByKkt(new HighsSolver(), game, Complementarity.Sos1, new(new()));

        Assert.That(solution.Status, Is.EqualTo(SolveStatus.Optimal));
        Assert.That(solution.Objective, Is.EqualTo(439.54305).Within(1e-3));
    }

    private static Order[] Orders(Grid feeder, double spot, double load, double sun) =>
    [
        Order.Sell("DG1", 8, 1, 61.3), Order.Sell("DG2", 13, 1, 61.5),
        Order.Sell("DG3", 15, 1, 61.2), Order.Sell("DG4", 25, 2, 61.8),
        .. Sites.Select(bus => Order.Sell($"PV{bus}", bus, 0.6 * sun, 0)),
        .. Sites.Select((bus, k) => Order.Buy($"P{bus}", bus, 0.5 * load, spot + 10 + 8 * k)),
        .. ((int[])[7, 24, 32]).SelectMany((bus, k) => Enumerable.Range(0, 3).Select(block =>
            Order.Sell($"DR{bus}/{block}", bus, 0.08, 55 + k + 20 * block) with { Pool = new($"DR{bus}", 0.2 * load) })),
        .. feeder.Buses.Where(bus => bus.Load > 0)
            .Select(bus => Order.Buy($"L{bus.Number}", bus.Number, 1.6 * load * bus.Load, spot + 60)),
    ];
}
