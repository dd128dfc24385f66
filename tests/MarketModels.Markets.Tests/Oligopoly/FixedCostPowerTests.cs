using MarketModels.Highs;
using MarketModels.Scenarios;

namespace MarketModels.Markets.Tests;

/// <summary>Best responses where an offer can start or stop a unit, or be paid as bid.</summary>
public class FixedCostPowerTests
{
    private static readonly HighsSolver Solver = new();

    // The rival asks 30 and a no-load cost of 500, and the town takes 100 − p. Beside q MW the rival is worth (70 − q)² / 2, so
    // it stops beyond q = 70 − √1000 = 38.4. The price is then 100 − q, and q·(90 − q) peaks at 45.
    [TestCase(60, 45)]
    [TestCase(40, 40)]
    public void A_company_sells_enough_to_stop_a_rival(double capacity, double sold)
    {
        var own = new GeneratingCompany(new("G", 0, capacity, CostCurve.Linear(10)))
        {
            Rule = IBiddingRule.Of(_ => [new SupplyFunction(45, 0, capacity)]),
        };
        var rival = new GeneratingCompany(new("rival", 0, 100, CostCurve.Linear(30, 500)) { InitiallyOn = true });
        var result = AtCost(1, own, rival, new Retailer("town", 100) { DemandSlope = 1 }).Solve(Solver);

        Assert.That(result.DayAhead.Unit("rival").On[0], Is.True);
        Assert.That(result.MarketPower[0].BestResponse.Profit, Is.EqualTo(sold * (90 - sold)).Within(0.01).Percent);
    }

    // The town takes D − p, and the rival asks 30 after a start. At prices 30 + u it would save Σ u² / 2 over the day. The most
    // of Σ (20 + u)·(D − 30 − u) that keeps this below the start's cost has u = k·(D − 50), with k = 1/2 for a monopoly.
    [Test]
    public void A_company_keeps_the_days_prices_too_low_for_a_rival_to_start()
    {
        Seeded.Check(6, random =>
        {
            double[] demand = [.. Enumerable.Range(0, random.Next(2, 9)).Select(_ => random.Between(35, 120))];
            demand[random.Next(demand.Length)] = random.Between(90, 120);
            double k = random.Between(0.15, 0.45);
            double[] above = [.. demand.Select(d => (d > 50 ? k : 0.5) * (d - 50))];
            var rival = new ThermalUnit("rival", 0, 100, CostCurve.Linear(30))
            {
                StartupCosts = [new(0, above.Where(u => u > 0).Sum(u => u * u / 2))],
            };
            var study = AtCost(
                demand.Length, new GeneratingCompany(new("G", 0, 150, CostCurve.Linear(10))), new GeneratingCompany(rival),
                new Retailer("town", "demand") { DemandSlope = 1 });
            var days = ScenarioSet.EquallyLikely(1, demand.Length).With("demand", [demand]);

            var response = (study with { Tree = new(days) }).Solve(Solver).MarketPower[0].BestResponse;

            double best = demand.Zip(above, (d, u) => (20 + u) * (d - 30 - u)).Sum();
            Assert.That(response.Profit, Is.InRange(0.999 * best, best + 0.01));
        });
    }

    // Its fixed 50 MW meet the demand at a price of zero. Without them the rival would start for 1,000 and ask 30.
    [TestCase(1)]
    [TestCase(3)]
    public void A_company_is_paid_as_bid_up_to_what_it_saves_the_operator(int hours)
    {
        var own = new GeneratingCompany(new("G", 50, 50, CostCurve.Linear(10, 200)) { InitiallyOn = true });
        var rival = new GeneratingCompany(new("rival", 0, 100, CostCurve.Linear(30)) { StartupCosts = [new(0, 1000)] });
        var response = AtCost(hours, own, rival, new Retailer("town", 50) { DemandSlope = 1e-3 })
            .Solve(Solver, new() { Gap = 1e-9 }).MarketPower[0].BestResponse;

        Assert.That(response.MakeWhole, Is.EqualTo(1000 + hours * 30 * 50).Within(0.1).Percent);
        Assert.That(response.Profit, Is.EqualTo(1000 + hours * (20 * 50 - 200)).Within(0.2).Percent);
    }

    [Test]
    public void No_offer_on_a_dense_grid_beats_the_best_response()
    {
        int moved = 0, madeWhole = 0;
        Seeded.Check(8, random =>
        {
            var result = MeshedMarket(random).Solve(Solver);
            var demand = result.Study.Agents.OfType<Retailer>().Select(DemandOf);
            using var session = new ClearingSession(new(result.Study.Grid, demand), Solver);
            int today = result.DayAhead.Units.Select((unit, g) => unit.On[0] ? 1 << g : 0).Sum();
            foreach (var power in result.MarketPower.Take(4))
            {
                double capacity = ((GeneratingCompany)power.Agent).Unit.MaxOutput;
                var offers =
                    from share in Enumerable.Range(1, 8)
                    from price in new[] { 0, 20.1, 26.1, 33.1, 45.1, 90.1 }
                    select new SupplyFunction(price, 0, capacity * share / 8);
                double onGrid = offers.Max(offer => Clear(session, result, power.Agent, offer).Profit);
                Assert.That(power.BestResponse.Profit, Is.GreaterThan(onGrid - 0.5), power.Agent.Name);

                var (replayed, pattern) = Clear(session, result, power.Agent, power.BestResponse.Bids[0]);
                Assert.That(power.BestResponse.Profit, Is.EqualTo(replayed).Within(0.5), power.Agent.Name);
                moved += pattern != today ? 1 : 0;
                madeWhole += power.BestResponse.MakeWhole > 1 ? 1 : 0;
            }
        });
        Assert.That(moved, Is.GreaterThan(2));
        Assert.That(madeWhole, Is.GreaterThan(1));
    }

    private static OligopolyStudy AtCost(int hours, params MarketAgent[] agents) =>
        new(new ScenarioTree(ScenarioSet.EquallyLikely(1, hours)), agents)
        {
            Balancing = false,
            Rule = SupplyFunctionRule.Competitive,
            Rounds = new() { Limit = 1, Damping = 0 },
            Deviations = [],
            BestResponses = true,
        };

    private static OligopolyStudy MeshedMarket(Random random)
    {
        (int From, int To)[] ends = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)];
        Line[] lines =
            [.. ends.Select((end, l) => new Line(l + 1, end.From, end.To, random.Between(0.05, 0.2), random.Between(25, 80)))];
        var companies = Enumerable.Range(1, 4).Select(g => new GeneratingCompany(new(
            $"G{g}", random.Between(5, 20), random.Between(40, 90),
            CostCurve.Quadratic(random.Between(0.01, 0.1), random.Between(10, 40), random.Between(20, 200)))
        { Bus = random.Next(1, 5), InitiallyOn = random.Next(2) == 0, StartupCosts = [new(0, 100)], ShutdownCost = 20 }));
        var towns = Enumerable.Range(3, 2).Select(bus =>
            new Retailer($"town {bus}", random.Between(40, 80)) { Buses = [bus], DemandSlope = random.Between(0.1, 0.5) });
        return AtCost(1, [.. companies, .. towns]) with
        {
            Grid = new("four", [new Bus(1) { Type = BusType.Reference }, new Bus(2), new Bus(3), new Bus(4)], lines),
            Rule = new SupplyFunctionRule(random.Next(2)),
        };
    }

    // Clears every pattern of units on under the others' bids and this offer, and settles the one with the most welfare.
    private static (double Profit, int Pattern) Clear(
        ClearingSession session, OligopolyResult result, MarketAgent agent, SupplyFunction offer)
    {
        var sellers = result.Agents.Take(4)
            .Select(own => (((GeneratingCompany)own.Agent).Unit, Bid: own.Agent == agent ? offer : own.Bids[0])).ToList();
        var (best, settled) = (double.NegativeInfinity, (0.0, 0));
        for (int pattern = 0; pattern < 16; pattern++)
        {
            bool[] on = [.. sellers.Select((_, g) => (pattern >> g & 1) == 1)];
            if (sellers.Where((own, g) => on[g] && own.Bid.Quantity < own.Unit.MinOutput).Any())
                continue;
            foreach (var (g, (unit, bid)) in sellers.Index())
            {
                var order = Order.Sell(unit.Name, unit.Bus.Value, on[g] ? bid.Quantity : 0, bid.Price);
                session.SetOrder(order with { Slope = bid.Slope, Minimum = on[g] ? unit.MinOutput : 0 });
            }
            double[] fixedCosts = [.. sellers.Select((own, g) =>
                (on[g] ? own.Unit.Cost.ValueAt(0) : 0) + ScheduleOracle.SwitchingCost(own.Unit, [on[g]], 1).Value)];
            if (session.Clear() is not { HasValues: true } market || market.Welfare - fixedCosts.Sum() <= best)
                continue;
            int mine = sellers.FindIndex(own => own.Unit.Name == agent.Name);
            var (award, cost) = (market.Award(agent.Name), sellers[mine].Unit.Cost);
            double paid = Math.Max(award.Revenue ?? 0, award.Cost + fixedCosts[mine]);
            best = market.Welfare - fixedCosts.Sum();
            settled = (paid - fixedCosts[mine] - cost.ValueAt(award.Cleared) + cost.ValueAt(0), pattern);
        }
        return settled;
    }

    private static Order DemandOf(Retailer town) =>
        Order.Buy(town.Name, town.Buses[0], town.Demand.Offset, town.Demand.Offset / town.DemandSlope) with
        {
            Slope = 1 / town.DemandSlope,
        };
}
