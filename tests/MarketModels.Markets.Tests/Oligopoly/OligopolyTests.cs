using System.Reflection;
using MarketModels.Highs;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets.Tests;

public class OligopolyTests
{
    private static readonly HighsSolver Solver = new();
    private static readonly double[] A = [10, 12, 15, 18], C = [0.02, 0.035, 0.05, 0.08];

    /// <summary>One bus, no limit that binds, and a demand of 1500 − 10p.</summary>
    private static OligopolyStudy Linear => new(Certain(1),
    [
        .. A.Select(
            (a, i) => new GeneratingCompany(new($"G{i + 1}", 0, 2000, CostCurve.Quadratic(C[i] / 2, a)) { MustRun = true })),
        new Retailer("demand", 1500) { DemandSlope = 10 },
    ])
    { Balancing = false, Deviations = [], Rounds = new() { Tolerance = 1e-8 } };

    [Test]
    public void The_rounds_reach_the_linear_supply_function_equilibrium()
    {
        var result = (Linear with { Deviations = [-0.1, -0.001, 0.001, 0.1] }).Solve(Solver);

        Assert.That((result.End, result.Status), Is.EqualTo((RoundsEnd.Settled, SolveStatus.Optimal)));
        Assert.That(result.Rounds[0].DayAheadPrice, Is.EqualTo(23.6873).Within(5e-5));
        Assert.That(result.DayAheadPrice(1, bus: 1), Is.EqualTo(29.5422).Within(5e-5));
        var bids = result.Agents.Take(4).Select(agent => agent.Bids[0]).ToList();
        Assert.That(bids.Select(bid => 1 / bid.Slope), Is.EqualTo(new[] { 26.3272, 19.5922, 15.3786, 10.6354 }).Within(5e-5));
        Assert.That(bids.Select(bid => bid.Price), Is.EqualTo(A).Within(1e-6));
        Assert.That(result.LargestDeviation.Gain, Is.LessThan(1e-5));
        Assert.That((result.IsEquilibrium, result.Warnings.Count, result.Range), Is.EqualTo(((bool?)true, 0, (RoundsRange)null)));
    }

    [Test]
    public void Best_responses_reach_the_same_equilibrium()
    {
        var result = (Linear with { Rule = new BestResponseRule(), BestResponses = true, Rounds = new() { Tolerance = 1e-6 } })
            .Solve(Solver);

        Assert.That((result.End, result.IsEquilibrium), Is.EqualTo((RoundsEnd.Settled, (bool?)true)));
        Assert.That(result.DayAheadPrice(1), Is.EqualTo(29.5422).Within(2e-4));
        Assert.That(result.Agents.Take(4).Select(agent => 1 / agent.Bids[0].Slope),
            Is.EqualTo(new[] { 26.3272, 19.5922, 15.3786, 10.6354 }).Within(1e-3));
    }

    // Damped by half, mark-ups of 0 and 6 in turn become 2 and 4. A mark-up m on all offers raises the price by m·B / (10 + B).
    [Test]
    public void A_cycle_gives_its_range_and_its_least_gain()
    {
        var result = (Linear with { Rule = MarkUp(round => 6 * (round % 2)), Rounds = new(), BestResponses = true })
            .Solve(Solver);

        Assert.That((result.End, result.IsEquilibrium), Is.EqualTo((RoundsEnd.Cycle, (bool?)false)));
        Assert.That(result.Range.FirstRound, Is.EqualTo(result.Rounds[^2].Round));
        Assert.That(result.Range.DayAheadPrice, Is.EqualTo((Price(2), Price(4))).Within(1e-3));
        Assert.That(result.Range.Profits[0], Is.EqualTo((Profit(0, 2), Profit(0, 4))).Within(0.1));
        Assert.That(result.Range.LeastGain, Is.EqualTo(Math.Min(Gain(2), Gain(4))).Within(0.1));

        static double Price(double m) => (1500 + A.Zip(C, (a, c) => (a + m) / c).Sum()) / (10 + C.Sum(c => 1 / c));
        static double Sold(int i, double m) => (Price(m) - A[i] - m) / C[i];
        static double Profit(int i, double m) => (Price(m) - A[i] - C[i] / 2 * Sold(i, m)) * Sold(i, m);

        // A monopolist on the line of slope s through today's sale.
        static double Gain(double m) => Enumerable.Range(0, 4).Max(i =>
        {
            double s = 10 + C.Sum(c => 1 / c) - 1 / C[i];
            return Math.Pow(Price(m) + Sold(i, m) / s - A[i], 2) / (4 / s + 2 * C[i]) - Profit(i, m);
        });
    }

    [Test]
    public void Price_takers_stay_at_the_competitive_price_and_would_gain_by_a_mark_up()
    {
        var result = (Linear with { Rule = SupplyFunctionRule.Competitive, Deviations = [-0.1, 0.1], BestResponses = false })
            .Solve(Solver);

        double price = (1500 + A.Zip(C, (a, c) => a / c).Sum()) / (10 + C.Sum(c => 1 / c)), markUp = 0.1 * price;
        double raised = price + markUp / C[0] / (10 + C.Sum(c => 1 / c));
        double gain = Profit(raised, (raised - markUp - A[0]) / C[0]) - Profit(price, (price - A[0]) / C[0]);
        Assert.That((result.End, result.DayAheadPrice(1)), Is.EqualTo((RoundsEnd.Settled, 23.6873)).Within(5e-5));
        Assert.That(result.LargestDeviation.Agent.Name, Is.EqualTo("G1"));
        Assert.That((result.LargestDeviation.Gain, result.LargestDeviation.PriceChange), Is.EqualTo((gain, 0.1)).Within(1e-5));

        static double Profit(double p, double q) => (p - A[0] - C[0] / 2 * q) * q;
    }

    // With s and t the slopes of the others in the two markets, each company has p − x/s = marginal cost = b − y/t.
    [Test]
    public void With_balancing_each_company_meets_its_first_order_conditions_in_both_markets()
    {
        var spy = new Spy();
        var agents = Linear.Agents.SkipLast(1).Append(new Retailer("demand", 1500) { DemandSlope = 10, MaxBalancingShare = 0.5 });
        var result =
            (Linear with { Agents = [.. agents], Balancing = true, Rule = spy, Rounds = new() { Tolerance = 1e-7, Limit = 300 } })
            .Solve(Solver);

        Assert.That(result.End, Is.EqualTo(RoundsEnd.Settled));
        foreach (var view in spy.Views.Where(view => view.History.Count == result.Rounds.Count - 1))
        {
            var (x, y) = (view.Last[0].DayAhead, view.Last[0].Balancing[0]);
            double marginal = x.Price - x.Award / x.Sensitivity;
            Assert.That(y.Price - y.Award / y.Sensitivity, Is.EqualTo(marginal).Within(1e-3), view.Agent.Name);
            if (view.Agent is GeneratingCompany { Unit.Cost.Coefficients: var cost })
                Assert.That(cost[1] + 2 * cost[2] * (x.Award + y.Award), Is.EqualTo(marginal).Within(1e-3), view.Agent.Name);
        }
    }

    [Test]
    public void Offers_at_cost_give_the_least_cost_commitment() => Seeded.Check(6, random =>
    {
        ThermalUnit[] units = [.. "ab".Select(name => ScheduleOracle.Draw(random, $"{name}", quadratic: true) with
        {
            Cost = CostCurve.Quadratic(random.Between(0, 0.2), random.Between(10, 40), random.Between(0, 80)),
            MustRun = false,
            InitiallyOn = false,
            InitialOutput = null,
        })];
        double[] demand = [.. Enumerable.Range(0, 3).Select(_ => random.Between(20, 70))];
        var days = ScenarioSet.EquallyLikely(1, 3).With("load", [demand]);
        var result =
            new OligopolyStudy(new(days), [.. units.Select(unit => new GeneratingCompany(unit)), new Retailer("r", "load")])
            { Rule = SupplyFunctionRule.Competitive, Balancing = false, Deviations = [] }.Solve(Solver);

        double? least = ScheduleOracle.Least(
            from first in ScheduleOracle.Patterns(units[0], 3, 1)
            from second in ScheduleOracle.Patterns(units[1], 3, 1)
            select Dispatch(first, second));
        Assert.That(result.End, Is.EqualTo(RoundsEnd.Settled));
        Assert.That(result.Agents.Sum(agent => agent.OwnCost), Is.EqualTo(least).Within(2e-4).Percent);

        Model Dispatch(params bool[][] patterns)
        {
            var model = new Model();
            var (a, b) =
                (ScheduleOracle.Add(model, units[0], patterns[0], 1), ScheduleOracle.Add(model, units[1], patterns[1], 1));
            var shed = model.AddVariables("shed", Set.Range("t", 0, 2), lower: 0);
            model.AddConstraints("balance", Set.Range("t", 0, 2), t => a.Output[t] + b.Output[t] + shed[t] == demand[t]);
            model.Minimize(a.Cost + b.Cost + 1000 * Algebra.Sum(shed));
            return model;
        }
    });

    [Test]
    public void Nothing_that_a_rule_is_given_leads_to_a_rival()
    {
        var (spy, study) = (new Spy(), RandomOligopoly.Draw(new Random(1)));
        (study with { Rule = spy, Rounds = new() { Limit = 2 } }).Solve(Solver);

        Assert.That(spy.Views, Has.Count.EqualTo(2 * study.Agents.Count));
        foreach (var view in spy.Views)
        {
            var reached = new HashSet<object>(ReferenceEqualityComparer.Instance);
            Walk(view, reached);
            Assert.That(reached.OfType<MarketAgent>(), Is.EqualTo(new[] { view.Agent }));
            Assert.That(
                reached.OfType<CostCurve>(), Is.EqualTo(view.Agent is GeneratingCompany own ? new[] { own.Unit.Cost } : []));
            Assert.That(reached.OfType<SupplyFunction>().Count(), Is.EqualTo(view.History.Count * view.Last.Count));
            Assert.That(reached.OfType<ScenarioSeries>().Select(series => series.Name),
                Is.EqualTo(view.Agent switch { Retailer => new[] { "load" }, WindProducer => ["wind"], _ => [] }));
            Assert.That(reached.Where(item => item is OligopolyStudy or Grid or CommitmentResult), Is.Empty);
        }
    }

    [Test]
    public void A_cycle_is_reported_as_one([Values(2, 3)] int length)
    {
        var result = (Linear with { Rule = MarkUp(round => 5 * (round % length)), Rounds = new() }).Solve(Solver);
        Assert.That(
            (result.End, result.Status, result.CycleLength), Is.EqualTo((RoundsEnd.Cycle, SolveStatus.IterationLimit, length)));
        Assert.That(result.Explanation, Does.Contain("no equilibrium"));
    }

    [Test]
    public void A_swing_that_dies_down_is_no_cycle() => Assert.That(
        (Linear with { Rule = MarkUp(round => 5 * Math.Pow(-0.9, round)), Rounds = new() { CommitEvery = 1 } }).Solve(Solver)
            .End,
        Is.EqualTo(RoundsEnd.Settled));

    [Test]
    public void Heavy_damping_does_not_pass_for_settling()
    {
        var result = (Linear with { Rounds = new() { Damping = 0.9999, Limit = 12 } }).Solve(Solver);
        Assert.That(
            (result.End, result.Status, result.Rounds.Count), Is.EqualTo((RoundsEnd.RoundLimit, SolveStatus.IterationLimit, 13)));
        Assert.That((result.Range.FirstRound, result.Range.LeastGain), Is.EqualTo((6, (double?)null)));
        Assert.That((result.Rounds[^2].Committed, result.Rounds[^1].Committed, result.Rounds[^3].Committed),
            Is.EqualTo((true, true, false)));
        Assert.That(result.Explanation, Does.Contain("no equilibrium"));
    }

    [Test]
    public void Load_that_must_be_shed_is_reported_and_priced()
    {
        var days = ScenarioSet.Create([0.75, 0.25], 2).With("load", [[50, 90], [50, 120]]);
        var result = new OligopolyStudy(
            new(days), [new GeneratingCompany(new("G", 0, 100, CostCurve.Linear(20))), new Retailer("town", "load")])
        { Rule = SupplyFunctionRule.Competitive, Rules = new() { ValueOfLostLoad = 500 } }.Solve(Solver);

        Assert.That(result.ExpectedShed, Is.EqualTo(0.25 * 20).Within(1e-7));
        Assert.That(result.BalancingPrice(2), Is.EqualTo(0.75 * 20 + 0.25 * 500).Within(1e-7));
        Assert.That(result.Warnings,
            Has.One.EqualTo("Balancing sheds load in 1 of 2 scenarios, 5 MWh on average, at 'town' in period 2."));
    }

    [Test]
    public void An_agent_whose_own_limits_conflict_is_named()
    {
        var stuck = new ThermalUnit("stuck", 10, 50, CostCurve.Linear(5)) { MustRun = true, MinDownTime = 4, InitialHours = 1 };
        var result = (Linear with { Agents = [.. Linear.Agents, new GeneratingCompany(stuck)] }).Solve(Solver);

        Assert.That((result.End, result.Status, result.HasValues),
            Is.EqualTo((RoundsEnd.AgentInfeasible, SolveStatus.Infeasible, false)));
        Assert.That(result.Explanation, Does.StartWith("The own limits of company 'stuck' conflict").And.Contain("u[stuck,1]"));
        Assert.That(() => result.Agents, Throws.InvalidOperationException);
    }

    [TestCase(20, "The day-ahead market does not clear")]
    [TestCase(100, "The balancing market of scenario 's1' does not clear")]
    public void A_market_that_cannot_take_the_least_output_says_so(double high, string explanation)
    {
        var unit = new ThermalUnit("G", 40, 100, CostCurve.Linear(20)) { MustRun = true };
        var days = ScenarioSet.EquallyLikely(2, 1).With("load", [[10], [high]]);
        var result = new OligopolyStudy(new(days), [new GeneratingCompany(unit), new Retailer("town", "load")]).Solve(Solver);
        Assert.That(result.End, Is.EqualTo(RoundsEnd.MarketInfeasible));
        Assert.That(result.Explanation, Does.StartWith(explanation));
    }

    [Test]
    public void A_cancelled_run_gives_its_last_whole_round()
    {
        using var source = new CancellationTokenSource();
        var result = RandomOligopoly.Draw(new Random(2))
            .Solve(Solver, null, new InlineProgress<double>(_ => source.Cancel()), source.Token);
        Assert.That(
            (result.End, result.Status, result.Rounds.Count), Is.EqualTo((RoundsEnd.Interrupted, SolveStatus.Cancelled, 2)));
        Assert.That(result.Agents.Sum(agent => agent.Income) + result.Operator.Balance, Is.Zero.Within(1e-5));
    }

    [Test]
    public void The_ac_check_keeps_a_line_within_its_rating_in_every_round()
    {
        var grid = new Grid("pair", [new Bus(1) { Type = BusType.Reference }, new Bus(2, 80) { ReactiveLoad = 20 }],
            [new Line(1, 1, 2, 0.05, 50) { Resistance = 0.01 }], [new Generator(1, 1, 200, CostCurve.Linear(10))]);
        var study = new OligopolyStudy(Certain(1),
        [
            new GeneratingCompany(ThermalUnit.Of(grid.Generators[0])),
            new GeneratingCompany(new("local", 0, 100, CostCurve.Quadratic(0.1, 30)) { Bus = 2 }),
            new Retailer("town", 80) { Buses = [2] },
        ])
        { Grid = grid, Rule = SupplyFunctionRule.Competitive, Balancing = false, Deviations = [] };

        Assert.That(Period(AcCheck.Report).FitsAc, Is.False);
        Assert.That(Period(AcCheck.Tighten).FitsAc, Is.True);

        ClearingResult Period(AcCheck check) =>
            (study with { Rules = new() { AcCheck = check } }).Solve(Solver).DayAhead.Periods[0].Market;
    }

    [Test]
    public void Impossible_data_and_bids_name_their_place()
    {
        Assert.That(Error(Linear with { Agents = [.. Linear.Agents, Linear.Agents[0]] }),
            Does.Contain("company 'G1'").And.Contain("twice"));
        Assert.That(Error(Linear with { Agents = [Linear.Agents[0]] }), Does.Contain("one retailer"));
        Assert.That(Error(Linear with { Grid = Cases.Ieee30 }), Does.Contain("company 'G1'").And.Contain("no bus"));
        Assert.That(Error(Linear with { Rules = new() { Security = new() } }), Does.Contain("need a grid"));
        Assert.That(
            Error(Linear with { Rule = MarkUp(_ => double.NaN) }), Does.Contain("company 'G1', bid for period 1, price"));

        static string Error(OligopolyStudy study) => Assert.Throws<InputException>(() => study.Solve(Solver)).Message;
    }

    private static ScenarioTree Certain(int periods) => new(ScenarioSet.EquallyLikely(1, periods));

    private static IBiddingRule MarkUp(Func<int, double> byRound) => IBiddingRule.Of(view =>
        SupplyFunctionRule.Competitive.DayAhead(view)
            .Select(bid => bid with { Price = bid.Price + byRound(view.History.Count) }));

    // Through private fields and closures too.
    private static void Walk(object item, HashSet<object> reached)
    {
        if (item is null or string or MemberInfo or Pointer || item.GetType().IsPrimitive || !reached.Add(item))
            return;
        foreach (object element in item as Array ?? Array.Empty<object>())
            Walk(element, reached);
        for (var type = item.GetType(); type is not null; type = type.BaseType)
        {
            foreach (var field in type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic))
                Walk(field.GetValue(item), reached);
        }
    }

    private sealed class Spy : IBiddingRule
    {
        public System.Collections.Concurrent.ConcurrentBag<AgentView> Views { get; } = [];

        public IReadOnlyList<SupplyFunction> DayAhead(AgentView view)
        {
            Views.Add(view);
            return SupplyFunctionRule.Strategic.DayAhead(view);
        }

        public BalancingOffer Balancing(AgentView view, int period, double award) =>
            SupplyFunctionRule.Strategic.Balancing(view, period, award);
    }
}
