using MarketModels.Highs;
using MarketModels.Scenarios;

namespace MarketModels.Markets.Tests;

public class MarketPowerTests
{
    private static readonly HighsSolver Solver = new();
    private static readonly ScenarioTree OneHour = new(ScenarioSet.EquallyLikely(1, 1));

    /// <summary>Three cheap units send at most 100 MW to a town that wants 200 − 0.5p, and has one dear unit.</summary>
    private static OligopolyStudy Pocket => new(OneHour,
    [
        Company("G1", 400, 10, 0.025), Company("G2", 400, 11, 0.025), Company("G3", 400, 12, 0.025),
        Company("local", 200, 25, 0.05, bus: 2), new Retailer("town", 200) { DemandSlope = 0.5, Buses = [2] },
    ])
    {
        Grid = new("pair", [new Bus(1) { Type = BusType.Reference }, new Bus(2, 200)], [new Line(1, 1, 2, 0.1, 100)]),
        Balancing = false,
    };

    [Test]
    public void A_company_that_the_others_cannot_replace_gains_as_a_monopolist_on_the_rest()
    {
        var result = new OligopolyStudy(OneHour,
        [
            Company("G1", 150, 10, 0.05), Company("G2", 100, 12, 0.05), Company("G3", 100, 14, 0.05),
            new Retailer("town", 260) { DemandSlope = 0.2 },
        ])
        { Balancing = false }.Solve(Solver);

        // The others leave it p = 300 − 5q.
        var (power, own) = (result.MarketPower[0], result.Agents[0]);
        Assert.That(power.BestResponse.Profit, Is.EqualTo(290 * 290 / (4 * 5.05)).Within(1e-4));
        Assert.That(result.LargestDeviation.Gain, Is.EqualTo(power.BestResponse.Profit - own.Profit).Within(1e-9));
        Assert.That(power.PivotalOutput[0], Is.EqualTo(260 - 0.2 * own.Prices[0] - 200).Within(1e-6));
        Assert.That(power.LernerIndex[0], Is.EqualTo(1 - (10 + 0.1 * own.Awards[0]) / own.Prices[0]).Within(1e-9));
        Assert.That((result.End, result.IsEquilibrium), Is.EqualTo((RoundsEnd.Settled, (bool?)false)));
        Assert.That(result.Warnings, Has.One.Contain("not an equilibrium").And.One.Contain("'G1' can raise its profit"));
    }

    // The line leaves it p = 200 − 2q.
    [Test]
    public void A_company_behind_a_full_line_gains_as_a_monopolist_there()
    {
        var result = Pocket.Solve(Solver, new() { Threads = 4 });
        Assert.That(result.Deviations, Is.EqualTo(result.Study.Solve(Solver, new() { Threads = 1 }).Deviations));
        Assert.That(result.MarketPower[3].BestResponse.Profit, Is.EqualTo(175 * 175 / (4 * 2.05)).Within(1e-4));
        Assert.That(result.MarketPower.Where(power => power.IsPivotal).Select(power => power.Agent.Name), Is.EqualTo(["local"]));
    }

    [Test]
    public void Best_responses_settle_on_the_monopoly_price_behind_a_full_line()
    {
        var result = (Pocket with { Rule = new BestResponseRule() }).Solve(Solver);
        Assert.That((result.End, result.IsEquilibrium), Is.EqualTo((RoundsEnd.Settled, (bool?)true)));
        Assert.That(result.DayAheadPrice(1, bus: 2), Is.EqualTo(200 - 2 * 175 / 4.1).Within(0.01));
    }

    [Test]
    public void A_rival_that_is_off_limits_the_price_to_what_makes_it_start()
    {
        var peaker = new ThermalUnit("peaker", 0, 100, CostCurve.Linear(50, 100));
        var result = new OligopolyStudy(OneHour,
            [Company("G", 100, 10, 0), new GeneratingCompany(peaker), new Retailer("town", 80)])
        { Balancing = false, Rule = SupplyFunctionRule.Competitive }.Solve(Solver);

        // A flat offer just below the peaker's mean cost keeps it off.
        Assert.That(result.DayAhead.Unit("peaker").On[0], Is.False);
        Assert.That(result.MarketPower[0].Gain, Is.GreaterThan((50 + 100.0 / 80 - 10) * 80));
        Assert.That(result.MarketPower[0].IsPivotal, Is.False);
    }

    [Test]
    public void A_rival_that_cannot_ramp_leaves_the_rest_to_a_monopolist()
    {
        var slow = Company("slow", 200, 10, 0.05).Unit with { InitialOutput = 40, RampUp = 20 };
        var result = new OligopolyStudy(OneHour,
            [Company("G", 200, 10, 0.05), new GeneratingCompany(slow), new Retailer("town", 110) { DemandSlope = 0.5 }])
        { Balancing = false, Rule = SupplyFunctionRule.Competitive }.Solve(Solver);

        // At its 60 MW the rival leaves p = 100 − 2q.
        Assert.That(result.MarketPower[0].BestResponse.Profit, Is.EqualTo(90 * 90 / (4 * 2.05)).Within(1e-4));
    }

    [Test]
    public void No_offer_on_a_dense_grid_beats_the_best_response()
    {
        int congested = 0, gaining = 0;
        Seeded.Check(24, random =>
        {
            var result = SmallMarket(random).Solve(Solver);
            congested += result.DayAhead.Periods[0].Market.Rent > 1 ? 1 : 0;
            foreach (var power in result.MarketPower.Where(power => power.Agent is not Retailer))
            {
                var (onGrid, replayed) = ClearOffers(result, power);
                Assert.That(power.BestResponse.Profit, Is.GreaterThan(onGrid - 1e-5 * Math.Max(1000, onGrid)), power.Agent.Name);
                if (power.Gain > 1)
                    Assert.That(power.BestResponse.Profit, Is.EqualTo(replayed).Within(0.01).Percent, power.Agent.Name);
                gaining += power.Gain > 100 ? 1 : 0;
            }
        });
        Assert.That(congested, Is.GreaterThan(5));
        Assert.That(gaining, Is.GreaterThan(20));
    }

    // Twice the price pays best while the peaker stays off, but makes the operator start it. A tenth more does not.
    [TestCase(false)]
    [TestCase(true)]
    public void More_deviations_never_find_less(bool doubles)
    {
        double[] steps = doubles ? [0.1, 1] : [0.1];
        var peaker = new GeneratingCompany(new("peaker", 0, 100, CostCurve.Linear(12, 100)));
        var result = new OligopolyStudy(OneHour, [Company("G", 100, 10, 0), peaker, new Retailer("town", 80)])
        { Balancing = false, Rule = SupplyFunctionRule.Competitive, Deviations = steps, BestResponses = false }.Solve(Solver);
        Assert.That(result.Deviations[0].Gain, Is.EqualTo(80).Within(1e-6));
    }

    [Test]
    public void A_rule_cannot_borrow_best_responses()
    {
        IBiddingRule borrowed = new BestResponseRule();
        Assert.That(() => (Pocket with { Rule = IBiddingRule.Of(borrowed.DayAhead) }).Solve(Solver),
            Throws.TypeOf<InputException>().With.Message.Contains("company 'G1'"));
    }

    private static GeneratingCompany Company(string name, double capacity, double linear, double quadratic, int bus = 1) =>
        new(new(name, 0, capacity, CostCurve.Quadratic(quadratic, linear)) { Bus = bus, InitiallyOn = true });

    // A ring of four buses with a chord, or a path through them. Costs may be linear, and demand may not respond.
    private static OligopolyStudy SmallMarket(Random random)
    {
        (int From, int To)[] ends = [(1, 2), (2, 3), (3, 4), (4, 1), (1, 3)];
        bool isMeshed = random.Next(4) > 0;
        var lines = ends.Take(isMeshed ? 5 : 3)
            .Select((end, l) => new Line(l + 1, end.From, end.To, random.Between(0.05, 0.2), random.Between(15, 70)));
        return new(OneHour,
        [
            .. Enumerable.Range(1, 3).Select(g => Company(
                $"G{g}", random.Between(40, 110), random.Between(10, 40), random.Next(3) * random.Between(0.01, 0.1),
                random.Next(1, 5))),
            .. Enumerable.Range(3, 2).Select(bus =>
                new Retailer($"town {bus}", random.Between(30, 80)) { Buses = [bus], DemandSlope = 0.2 * random.Next(3) }),
            new WindProducer("farm", 30, random.Between(5, 25)) { Bus = random.Next(1, 5) },
        ])
        {
            Grid = new("four", [new Bus(1) { Type = BusType.Reference }, new Bus(2), new Bus(3), new Bus(4)], lines),
            Rules = new() { Security = isMeshed && random.Next(2) == 0 ? new(1.3) : null },
            Balancing = false,
            Rule = new SupplyFunctionRule(random.Next(2)),
            Rounds = new() { Limit = random.Next(2) },
            Deviations = [],
            BestResponses = true,
        };
    }

    // By plain clearings of the others' bids: the most from flat offers of any price and quantity, and the best response's own.
    private static (double OnGrid, double Replayed) ClearOffers(OligopolyResult result, MarketPower power)
    {
        var (study, agent) = (result.Study, power.Agent);
        var orders = result.Agents.Where(own => own.Agent != agent).SelectMany(own => own.Agent switch
        {
            Retailer { DemandSlope: > 0 and var slope, Buses: [var bus] } town when town.Demand.Offset is var demand =>
                [Order.Buy(town.Name, bus, demand, demand / slope) with { Slope = 1 / slope }],
            Retailer { Buses: [var bus] } town => [Order.Buy(town.Name, bus, town.Demand.Offset, 1000)],
            _ => new[] { OfferOf(own.Agent, own.Bids[0]) },
        });
        using var session = new ClearingSession(new(study.Grid, orders), Solver, study.Rules);
        double capacity = agent is GeneratingCompany company ? company.Unit.MaxOutput : 30;
        var offers =
            from share in Enumerable.Range(1, 20)
            from step in Enumerable.Range(0, 20)
            select new SupplyFunction(10.01 * Math.Pow(99.8, step / 19.0), 0, capacity * share / 20);
        return (offers.Max(Profit), Profit(power.BestResponse.Bids[0]));

        double Profit(SupplyFunction offer)
        {
            session.SetOrder(OfferOf(agent, offer));
            var market = session.Clear();
            var (_, _, bus, sold, _) = market.Award(agent.Name);
            if (agent is GeneratingCompany { Unit.Cost: var cost })
                return market.Price(bus) * sold - cost.ValueAt(sold);
            double surplus = ((WindProducer)agent).Output.Offset - sold;
            return market.Price(bus) * (sold + (surplus > 0 ? 0.8 : 1.2) * surplus);
        }
    }

    private static Order OfferOf(MarketAgent agent, SupplyFunction bid)
    {
        int? bus = agent is GeneratingCompany company ? company.Unit.Bus : ((WindProducer)agent).Bus;
        return Order.Sell(agent.Name, bus.Value, bid.Quantity, bid.Price) with { Slope = bid.Slope };
    }
}
