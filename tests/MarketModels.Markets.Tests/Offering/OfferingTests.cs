using MarketModels.Highs;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets.Tests;

public class OfferingTests
{
    private static readonly HighsSolver Solver = new();

    // 10 MW of load, with rivals of 6 MW at 20 and 8 MW at 50: the price is 50 for the first 4 MW sold, and then 20.
    private static OfferingStudy OneBus { get; } = new(
        new Grid("one bus", [new Bus(1, Load: 10)], []),
        ScenarioSet.EquallyLikely(2, periods: 1).With("wind", [[3], [9]]),
        new Producer(Bus: 1, Capacity: 8, Output: "wind", PriceCap: 100),
        new RegulatingPrices(Up: 60, Down: 5))
    {
        Generators = [new("cheap", 1, 6, 20), new("dear", 1, 8, 50)],
    };

    [Test]
    public void The_producer_withholds_to_keep_the_high_price()
    {
        var offer = OneBus.Solve(Solver).Periods.Single();

        // At the rival's own price the market does not mind, so it takes just the 3 MW when the wind is low.
        Assert.That((offer.Price, offer.Quantity), Is.EqualTo((50, 4)));
        Assert.That(offer.Scenarios.Select(outcome => (outcome.Cleared, outcome.Profit)),
            Is.EqualTo(new[] { (3, 150), (4, 200 + 4 * 5) }));
    }

    [Test]
    public void Under_a_cap_below_the_rival_one_quantity_must_serve_both_scenarios()
    {
        var study = OneBus with { Producer = OneBus.Producer with { PriceCap = 40 }, PeriodHours = 0.5 };
        var knowing = study with { Producer = study.Producer with { Quantity = OfferQuantity.PerScenario } };

        var (offer, bound) = (study.Solve(Solver).Periods.Single(), knowing.Solve(Solver).Periods.Single());

        Assert.That((offer.Price, offer.Quantity, offer.ExpectedProfit), Is.EqualTo((40, 4, 0.5 * (200 - 60 + 220) / 2)));
        Assert.That((bound.Price, bound.Quantity, bound.ExpectedProfit), Is.EqualTo((40, 3.5, 0.5 * (150 + 220) / 2)));
    }

    [Test]
    public void The_safe_offer_stops_a_tick_short_and_the_comparisons_follow_from_the_staircase()
    {
        var result = OneBus.Solve(Solver);
        var offer = result.Periods.Single();

        // 3 MW earn 150 and 175. More costs 10 a MW when the wind is low and gains 45 when it is high, up to the step's end.
        Assert.That((offer.Safe.Price, offer.Safe.Quantity), Is.EqualTo((49.99, 3.999)));
        Assert.That(
            (result.SafeProfit, result.ReplayedProfit), Is.EqualTo((162.5 + 17.5 * 0.999, 162.5 + 17.5 * 0.999)).Within(1e-9));
        Assert.That(offer.Staircase(0), Is.EqualTo(new PriceStep[] { new(4, 50), new(8, 20) }));

        // The expected 5.5 MW clear at 20.
        Assert.That((offer.Competitive.Price, offer.Competitive.Quantity, result.MarkUp), Is.EqualTo((0, 5.5, 30)));
        Assert.That(result.CompetitiveProfit, Is.EqualTo(110 + (-60 * 2.5 + 5 * 2.5) / 2));
        Assert.That((result.Welfare, result.TrueWelfare), Is.EqualTo((-320, -120 - 50 / 2)).Within(1e-9));
        Assert.That(result.ScenarioProfits, Is.EqualTo([150, 220]));
        Assert.That(result.Sources, Is.EqualTo(new ProfitBySource(175, 0, 0, 10, 0, 0, 0)));
    }

    [Test]
    public void A_step_that_ends_at_the_capacity_is_unsafe_but_one_that_goes_on_is_not()
    {
        Assert.That(SafeQuantity(capacity: 4), Is.EqualTo(3.999));
        Assert.That(SafeQuantity(capacity: 3.5), Is.EqualTo(3.5));

        static double SafeQuantity(double capacity) =>
            (OneBus with { Producer = new(1, capacity, Output: 9, PriceCap: 30) }).Solve(Solver).Periods[0].Safe.Quantity;
    }

    [Test]
    public void Without_a_tick_between_floor_and_cap_the_result_says_so()
    {
        var result = (OneBus with { Producer = OneBus.Producer with { PriceFloor = 30.002, PriceCap = 30.004 } }).Solve(Solver);
        Assert.That(result.Periods[0].Safe.Price, Is.EqualTo(30.002));
        Assert.That(result.Warnings, Has.One.Contain("No price tick"));
    }

    [Test]
    public void The_indices_compare_a_result_with_its_base_case()
    {
        var (dear, cheap) = (OneBus.Solve(Solver), (OneBus with { Generators = [new("only", 1, 20, 40)] }).Solve(Solver));
        Assert.That(cheap.MarketPowerIndex(dear), Is.EqualTo((50 - 40) / 50.0).Within(1e-12));
        Assert.That(cheap.MarketInefficiencyIndex(dear), Is.EqualTo((-320 + 400) / -320.0).Within(1e-12));

        // The rival serves what 3 or 8 MW of wind leave of the load.
        Assert.That(cheap.TrueMarketInefficiencyIndex(dear), Is.EqualTo((-145 + 40 * (7 + 2) / 2) / -145.0).Within(1e-12));
    }

    // The price stays 50 until the dear rival is out: after 4 MW, less or plus the 1.5 MW of the blocks that clear at 50.
    [TestCase(OrderSide.Sell, 10, 2.5, MarketRole.DemandResponse)]
    [TestCase(OrderSide.Buy, 70, 5.5, MarketRole.Demand)]
    public void Responsive_load_is_supply_or_demand(OrderSide side, double price, double quantity, MarketRole role)
    {
        var study = OneBus with
        {
            Producer = OneBus.Producer with { Output = 6 },
            DemandResponse = [new("dr", 1, [new(1, price), new(1, price)], Capacity: 1.5) { Side = side }],
        };

        var offer = study.Solve(Solver).Periods.Single();

        Assert.That((offer.Price, offer.Quantity), Is.EqualTo((50, quantity)).Within(1e-9));
        Assert.That(offer.Market.Awards.Where(award => award.Name == "dr").Select(award => (award.Role, award.Cleared)),
            Is.EqualTo(new[] { (role, 1.5) }).Within(1e-9));
        Assert.That((study with { Method = OfferingMethod.Kkt }).Solve(Solver).ExpectedProfit,
            Is.EqualTo(50 * quantity + 5 * (6 - quantity)).Within(1e-5));
    }

    [Test]
    public void The_plant_spills_at_a_negative_price_and_runs_its_unit_when_short()
    {
        var study = OneBus with
        {
            Producer = OneBus.Producer with { Curtail = true, OwnUnits = [new(Capacity: 2, Cost: 35)] },
            Regulating = new(Up: 60, Down: -5),
        };
        var outcomes = study.Solve(Solver).Periods[0].Scenarios;
        Assert.That(
            outcomes.Select(outcome => (outcome.Plant.OwnUnits, outcome.Plant.Spilled, outcome.Profit)),
            Is.EqualTo(new[] { (1, 0, 200 - 35), (0, 4, 200) }));
    }

    [Test]
    public void Responsive_load_moves_from_the_dear_period_to_the_cheap_one()
    {
        var response = new PriceResponse(Share: 0.5, Tariff: "tariff", BaseTariff: 50, new(self: -0.4, cross: 0.1));
        var study = OneBus with
        {
            Scenarios = ScenarioSet.EquallyLikely(1, periods: 2).With("wind", [[5, 5]]).With("tariff", [[40, 75]]),
            InternalLoad = new(2, "tariff", response),
            Demands = [new("d", 1, 1, 99, response)],
        };

        var periods = study.Solve(Solver).Periods;

        double[] factors = [1 + 0.5 * (0.4 * 0.2 + 0.1 * 0.5), 1 + 0.5 * (-0.4 * 0.5 - 0.1 * 0.2)];
        Assert.That(periods.Select(offer => offer.Scenarios[0].Plant.InternalLoad / 2), Is.EqualTo(factors).Within(1e-12));
        Assert.That(
            periods.Select(offer => offer.Market.Awards.Single(a => a.Name == "d").Cleared), Is.EqualTo(factors).Within(1e-9));
    }

    [Test]
    public void With_nothing_worth_selling_the_offer_is_nothing_at_the_cap()
    {
        var offer = (OneBus with { Regulating = new(Up: 90, Down: 70) }).Solve(Solver).Periods.Single();
        Assert.That((offer.Price, offer.Quantity, offer.ExpectedProfit), Is.EqualTo((100, 0, 70 * 5.5)));
    }

    [Test]
    public void A_quadratic_cost_becomes_steps_and_the_result_says_so()
    {
        // The marginal cost 2p on [2, 10] becomes 8 up to 6 MW and 16 above. The unit's minimum leaves room for 8 MW.
        var unit = new Generator(1, 1, 10, CostCurve.Quadratic(1, 0)) { MinOutput = 2 };
        var grid = OneBus.Grid.With(generators: [unit]);
        var study = OneBus with { Grid = grid, Generators = [], CostSegments = 2, Regulating = new(0, 0) };

        var result = study.Solve(Solver);

        Assert.That(result.ExpectedProfit, Is.EqualTo(16 * 4));
        Assert.That(result.Warnings, Has.One.Contain("2 equal steps"));
    }

    [Test]
    public void Negative_load_is_scaled_and_fixed_and_a_shunt_is_neither_scaled_nor_shed()
    {
        Bus[] buses = [new(1, Load: 3), new(2, Load: -1) { ShuntConductance = 0.5 }];
        var study = OneBus with
        {
            Grid = new("two buses", buses, [new Line(1, 1, 2, 0.1)]),
            CaseLoads = new(Scale: 2, Bid: 30),
            Generators = [],
            Regulating = new(0, 0),
        };
        Assert.That(study.Solve(Solver).ExpectedProfit, Is.EqualTo(30 * (6 - 2 + 0.5)).Within(1e-9));
    }

    [Test]
    public void A_market_that_needs_the_producer_is_infeasible_and_says_where()
    {
        var scenarios = ScenarioSet.EquallyLikely(2, periods: 2).With("wind", (_, _) => 5).With("load", [[1, 1], [1, 1.5]]);

        var result = (OneBus with { Scenarios = scenarios, CaseLoads = new("load") }).Solve(Solver);

        Assert.That(result.Status, Is.EqualTo(SolveStatus.Infeasible));
        Assert.That(result.Explanation,
            Does.Contain("period 2 of scenario 's2'").And.Contain("without the producer").And.Contain("15 MW"));
        Assert.That(() => result.ExpectedProfit, Throws.InvalidOperationException);
    }

    [Test]
    public void Cancelling_keeps_the_finished_periods_and_gives_no_total()
    {
        var study = OneBus with { Scenarios = ScenarioSet.EquallyLikely(1, periods: 4).With("wind", (_, _) => 5) };
        using var source = new CancellationTokenSource();
        var progress = new InlineProgress<double>(share =>
        {
            if (share >= 0.5)
                source.Cancel();
        });

        var result = study.Solve(Solver, new() { Threads = 1 }, progress, source.Token);

        Assert.That((result.Status, result.Periods.Count, result.IsComplete), Is.EqualTo((SolveStatus.Cancelled, 2, false)));
    }

    private static IEnumerable<TestCaseData> BadStudies()
    {
        yield return Case(OneBus with { Producer = OneBus.Producer with { Bus = 7 } }, "producer.bus: one bus has no bus 7");
        yield return Case(OneBus with { Producer = OneBus.Producer with { Output = "wnd" } }, "Did you mean 'wind'?");
        yield return Case(OneBus with { Producer = OneBus.Producer with { PriceFloor = 200 } }, "producer.priceCap");
        yield return Case(
            OneBus with { Producer = OneBus.Producer with { Capacity = double.NaN } }, "producer.capacity: it is NaN");
        yield return Case(OneBus with { Regulating = new(new("wind", double.NaN), 0) }, "regulating.up, scenario 's1', period 1");
        yield return Case(
            OneBus with { Demands = [new("d", 1, new("wind", -1, 5), 9)] }, "demands[0].quantity, scenario 's2', period 1");
        yield return Case(OneBus with { Demands = [new("dear", 1, 1, 9)] }, "demands[0].name");
        yield return Case(OneBus with { DemandResponse = [new("r", 2, [])] }, "demandResponse[0].bus");
        yield return Case(OneBus with { PeriodHours = 0 }, "periodHours");
        yield return Case(OneBus with { CostSegments = 0 }, "costSegments");
        yield return Case(OneBus with { Ticks = new(Price: 0) }, "ticks.price");
        yield return Case(
            OneBus with { Producer = OneBus.Producer with { OwnUnits = [new(-1, 5)] } }, "producer.ownUnits[0].capacity");
        yield return Case(OneBus with { InternalLoad = new(1, 9, new(2, 9, 9, new(-1))) }, "the share is 2");
        yield return Case(
            OneBus with { InternalLoad = new(1, 9, new(1, 9, 0, new(-1))) }, "internalLoad.response, scenario 's1'");
        yield return Case(OneBus with { InternalLoad = new(1, 9, new(1, 90, 9, new(-1))) }, "turn negative");
        yield return Case(OneBus with { Demands = [new("d", 1, 1, 9, new(1, 9, 9, new([[1, 0], [0, 1]])))] }, "has 1 periods");

        static TestCaseData Case(OfferingStudy study, string message) =>
            new TestCaseData(study, message).SetArgDisplayNames(message);
    }

    [TestCaseSource(nameof(BadStudies))]
    public void Bad_input_names_its_place(OfferingStudy study, string message) =>
        Assert.That(() => study.Solve(Solver), Throws.TypeOf<InputException>().With.Message.Contains(message));
}
