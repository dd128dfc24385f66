using System.Globalization;
using MarketModels.Highs;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets.Tests;

public class PlanningTests
{
    private static readonly HighsSolver Solver = new();
    private static readonly Tlbo Quick = new() { Restarts = 10, Generations = 30 };
    private static readonly UncertainProducer Wind = new("wind", 2, "wind");
    private static readonly UncertainCustomer Customer = new("customer", 8, "load") { ReplacesCaseLoad = true };

    // Coal costs 20 up to 10 MW and gas 50 up to 10 more, so with a net load of n the price is 20 below 10 and 50 above.
    private static readonly PlanningStudy OneBus = new(
        new("one bus", [new(1, 8)], [], [new(1, 1, 10, CostCurve.Linear(20, 0)), new(2, 1, 10, CostCurve.Linear(50, 0))]),
        new(
            ScenarioSet.Create([0.25, 0.75], 1).With("wind", [[1], [9]]),
            ScenarioSet.Create([0.5, 0.3, 0.2], 1).With("load", [[4], [6], [14]])),
        [new UncertainProducer("wind", 1, "wind"), new UncertainCustomer("customer", 1, "load")])
    { Search = Quick };

    // The customers pay least as soon as wind pushes gas out, at 4 MW, and more wind would only cost on the spot market.
    private static readonly PlanningStudy PastTheJump = OneBus with
    {
        Index = new([0.5, 0.5]),
        SpotRule = SpotRule.Expected,
        Participants = [OneBus.Participants[0], Fixed(OneBus.Participants[1], 6)],
    };

    [TestCase(0, 1927.6, 1851.34, 2528.04, new[] { 11.25, 55.83, 45.31, 26.74, 13.53, 13.50, 31.81, 39.23 })]
    [TestCase(12, 1363.47, 1643.21, 2160.45, new[] { 11.80, 45.90, 37.85, 23.65, 13.55, 13.51, 27.53, 33.21 })]
    public void The_papers_tables_3_to_5_are_reproduced(double wind, double cost, double sales, double payments, double[] prices)
    {
        var study = EightBus(5) with { Participants = [Wind with { Power = wind }, Customer with { Power = 15 }] };

        var plan = study.Solve(Solver).Periods[0];

        Assert.That(plan.MonteCarlo.Prices.Values.Select(price => price.Mean), Is.EqualTo(prices).Within(0.015));
        Assert.That(plan.Schedule.Clearing.Buses.Select(bus => bus.Price.Value), Is.EqualTo(prices).Within(0.015));
        Assert.That(new[] { plan.MonteCarlo.Tcp.Mean, plan.Schedule.Expected.Tcp }, Is.All.EqualTo(cost).Within(0.54));
        Assert.That(plan.Schedule.Clearing.Receipts, Is.EqualTo(sales).Within(0.83));
        Assert.That(new[] { plan.MonteCarlo.Tcc.Mean, plan.Schedule.Expected.Tcc }, Is.All.EqualTo(payments).Within(0.56));
    }

    [Test]
    public void Reused_regions_give_the_reference_values()
    {
        using var clearing = new RegionClearing(new PlanningPeriod(new(EightBus(5) with
        {
            Participants = [Wind with { MinSchedule = 0, MaxSchedule = 40 }, Customer with { MinSchedule = 0, MaxSchedule = 20 }],
        }), 1).Market, Solver, new(new()));
        foreach (string line in File.ReadLines(Repository.ReferenceData("prices/eight-bus.csv")).Skip(1))
        {
            double[] row = [.. line.Split(',').Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
            Assert.That(clearing.Clear([row[0], row[1], 1]));
            Assert.That((double[])[clearing.Cost, clearing.Payments, .. clearing.Prices], Is.EqualTo(row[2..]).Within(2e-3));
        }
        Assert.That(clearing.Clear([40, 15, 1]), Is.False);
    }

    [Test]
    public void Draws_are_weighted_and_infeasible_ones_are_counted_apart()
    {
        // Net loads: 11, 13, 21 (infeasible) with low wind, and 3, 5, 13 with high wind.
        (double Probability, double Cost, double Price, double Load)[] cleared =
            [(0.125, 250, 50, 12), (0.075, 350, 50, 14), (0.375, 60, 20, 12), (0.225, 100, 20, 14), (0.15, 350, 50, 22)];

        var result = (OneBus with { PeriodHours = 0.5 }).Solve(Solver);

        var draws = result.Periods[0].MonteCarlo;
        Assert.That((draws.Draws, draws.InfeasibleDraws, draws.InfeasibleProbability), Is.EqualTo((6, 1, 0.05)).Within(1e-12));
        Assert.That(draws.Tcp.Mean, Is.EqualTo(0.5 * cleared.Sum(d => d.Probability * d.Cost) / 0.95).Within(1e-9));
        Assert.That(draws.Tcc.Mean, Is.EqualTo(0.5 * cleared.Sum(d => d.Probability * d.Price * d.Load) / 0.95).Within(1e-9));
        Assert.That(draws.Prices[1].Exceedance(30), Is.EqualTo(0.35 / 0.95).Within(1e-12));
        Assert.That((draws.Tcp.Quantile(0.5), draws.Tcp.Quantile(0.9)), Is.EqualTo((50, 175)).Within(1e-9));
        Assert.That(result.Warnings, Has.One.Contains("does not clear in 1 of the draws").And.One.Contains("5%"));
    }

    [Test]
    public void The_statistics_are_those_of_clearing_each_draw_directly([Values] bool quadratic) => Seeded.Check(5, random =>
    {
        var grid = RandomGrid.Draw(random, quadratic);
        grid = grid.With(generators: [.. grid.Generators, new(99, 2, 0, CostCurve.Quadratic(0.5, 40)) { MinOutput = -25 }]);
        var winds = ScenarioSet.EquallyLikely(9, 1).With("wind", (_, _) => random.Between(0, 40));
        var loads = ScenarioSet.Create([0.1, 0.2, 0.3, 0.15, 0.25], 1).With("load", (_, _) => random.Between(0, 30))
            .With("scale", (_, _) => random.Between(0.4, 1));
        var study = new PlanningStudy(grid, new(winds, loads), [Wind, Customer with { Bus = 3, ReplacesCaseLoad = false }])
        { LoadScale = "scale" };
        var direct = (from w in winds.Scenarios
                      from l in loads.Scenarios
                      let wind = winds["wind"][w, 1]
                      let buses = grid.Buses.Select(bus =>
                          bus with { Load = loads["scale"][l, 1] * bus.Load + (bus.Number == 3 ? loads["load"][l, 1] : 0) })
                      let market = new DayAheadMarket(grid.With(buses), Order.Sell("w", 2, wind, 0) with { Minimum = wind })
                      select (Weight: w.Probability * l.Probability, Wind: wind, Result: market.Clear(Solver)))
            .Where(draw => draw.Result.HasValues).ToList();
        double Mean(Func<ClearingResult, double, double> value) =>
            direct.Sum(draw => draw.Weight * value(draw.Result, draw.Wind)) / direct.Sum(draw => draw.Weight);
        static double Spot(ClearingResult result) => 1.1 * result.Buses.Max(bus => bus.Price.Value);

        var draws = study.Simulate(Solver);

        Assert.That(draws.InfeasibleDraws, Is.EqualTo(45 - direct.Count));
        Assert.That(
            (draws.Tcp.Mean, draws.Tcc.Mean, draws.Tcc.Max, draws.MeanSpotPrice, draws.MeanValueAtSpot[0]),
            Is.EqualTo((
                Mean((each, _) => each.Cost), Mean((each, _) => each.Payments), direct.Max(draw => draw.Result.Payments),
                Mean((each, _) => Spot(each)), Mean((each, wind) => wind * Spot(each)))).Within(1e-4));
        Assert.That(draws.Prices.Values.Select(price => price.Mean),
            Is.EqualTo(grid.Buses.Select(bus => Mean((each, _) => each.Price(bus.Number)))).Within(1e-5));
    });

    [Test]
    public void A_sample_follows_the_probabilities()
    {
        var many = ScenarioSet.EquallyLikely(20_000, 1).With("scale", (_, _) => 1);
        var study = OneBus with { Scenarios = new([.. OneBus.Scenarios.Factors, many]), LoadScale = "scale", MaxDraws = 50_000 };

        var draws = study.Simulate(Solver);

        Assert.That((draws.Draws, draws.IsSampled), Is.EqualTo((50_000, true)));
        Assert.That(draws.InfeasibleProbability, Is.EqualTo(0.05).Within(0.004));
        Assert.That(draws.Prices[1].Exceedance(30), Is.EqualTo(0.35 / 0.95).Within(0.008));
        Assert.That(draws.SolverCalls, Is.EqualTo(3));
    }

    // Wind is scheduled at 2 (mean 7, nearest scenario 0.25) and the customer at 7 (mean 6.6, nearest 0.3). The spot price is 55.
    [TestCase(SpotRule.Paper, -5 * 0.75 * 55, -0.4 * 0.7 * 55)]
    [TestCase(SpotRule.Expected, -5 * 55, -0.4 * 55)]
    [TestCase(
        SpotRule.PerScenario, (0.2 * 1 * 55 - 0.6 * 7 * 22 - 0.15 * 7 * 55) / 0.95,
        (-0.125 * 3 * 55 - 0.075 * 55 - 0.375 * 3 * 22 - 0.225 * 22 + 0.15 * 7 * 55) / 0.95)]
    public void Deviations_are_settled_by_the_rule(SpotRule rule, double producer, double customer)
    {
        var study = OneBus with
        {
            SpotRule = rule,
            Index = new([2, 1], [new("a", 0.5, 0.5), new("b", 0, 1)]),
            Participants = [Fixed(OneBus.Participants[0], 2), Fixed(OneBus.Participants[1], 7)],
        };

        var plan = study.Solve(Solver).Periods[0];

        var (tcp, tcc) = (350 + producer, 750 + customer);
        Assert.That(Parts(plan.Schedule.Expected), Is.EqualTo((tcp, tcc, 100 - producer)).Within(1e-9));
        Assert.That(new[] { plan.Schedule.Index, plan.SearchIndex }, Is.All.EqualTo(tcp + 2 * tcc).Within(1e-9));
        Assert.That(Parts(plan.Schedule.IfScheduled), Is.EqualTo((350, 750, 100)).Within(1e-9));
        Assert.That(Parts(plan.Schedule.IfMean), Is.EqualTo((350 - 5 * 55, 750 - 0.4 * 55, 100 + 5 * 55)).Within(1e-9));

        static (double, double, double) Parts(PlanningTotals totals) => (totals.Tcp, totals.Tcc, totals.Sales);
    }

    [Test]
    public void Without_reduction_a_schedule_has_its_bins_probability()
    {
        var marginal = new Marginal(Enumerable.Range(0, 101).Select(k => (k * k / 100.0, 1 / 101.0)), bins: 4);

        Assert.That(new[] { 0, 24, 25, 100, 101 }.Select(value => 101 * marginal.ProbabilityOf(value)),
            Is.EqualTo(new[] { 50, 50, 21, 14, 0 }).Within(1e-9));
    }

    [Test]
    public void A_best_schedule_at_a_price_jump_clears_as_reported()
    {
        var study = PastTheJump;

        var result = study.Solve(Solver);
        var onTheJump = (study with { Participants = [Fixed(study.Participants[0], 4), study.Participants[1]] }).Solve(Solver);

        var schedule = result.Periods[0].Schedule;
        Assert.That(result.Warnings, Has.None.Contains("not unique"));
        Assert.That(onTheJump.Warnings, Has.One.Contains("not unique"));
        Assert.That(schedule.Participants[0].Power, Is.EqualTo(4.0001));
        Assert.That(schedule.Clearing.Price(1), Is.EqualTo(20).Within(1e-9));
        Assert.That(schedule.Index, Is.EqualTo(0.5 * (200 - 3 * 22) + 0.5 * (14 * 20 + 0.6 * 22)).Within(1e-3));
    }

    // Above 4 MW the index is 209.6 + P.
    [TestCase(0.01, 1.01 * 213.6001 - 209.6)]
    [TestCase(0, 4.0001)]
    [TestCase(0.5, 9)]
    public void The_range_near_the_best_ends_where_the_index_has_risen_by_the_share(double share, double most)
    {
        var ranges = (PastTheJump with { NearBestShare = share }).Solve(Solver).Periods[0].NearBest;

        // Below 4 MW it is 424 + 2.5 P, which is never near.
        Assert.That((ranges[0].Min, ranges[0].Max), Is.EqualTo((4.0001, most)).Within(1.5e-4));
        Assert.That(ranges[1], Is.EqualTo(new ScheduleRange(6, 6)));
    }

    [Test]
    public void A_range_covers_plans_in_which_the_others_move_too()
    {
        // With two farms the index is 132.6 + their sum above 4 MW, so either can take all but the other's least 1 MW.
        var study = PastTheJump with
        {
            Participants = [.. PastTheJump.Participants, OneBus.Participants[0] with { Name = "second" }],
            Search = new() { Restarts = 4 },
        };

        var ranges = study.Solve(Solver).Periods[0].NearBest;

        Assert.That(new[] { ranges[0], ranges[2] }.Select(range => (range.Min, range.Max)),
            Is.All.EqualTo((1, 1.01 * 136.6001 - 132.6 - 1)).Within(1e-3));
    }

    [Test]
    public void The_ranges_hold_every_good_plan_that_is_cleared_directly([Values] bool withAThird) => Seeded.Check(3, random =>
    {
        // A third participant takes the dense grid away.
        var study = EightBus(12) with
        {
            NearBestShare = random.Between(0.005, 0.03),
            Participants =
            [
                Wind with { MinSchedule = 0, MaxSchedule = 15, ProbabilityBins = 0 },
                Customer with { MinSchedule = 13, MaxSchedule = 17, ProbabilityBins = 0 },
                .. withAThird ? [new UncertainCustomer("idle", 1, 0)] : (UncertainParticipant[])[],
            ],
            Search = new() { Restarts = 4, Seed = random.Next() },
        };
        double Gap(int j, double power)
        {
            double[] values = [.. study.Scenarios.Factors[j].Series[0].InPeriod(1)];
            return (power - values.Average()) * (1 - 1.0 / values.Length);
        }
        double IndexAt(double wind, double load)
        {
            var market = new DayAheadMarket(Cases.EightBus.WithLoad(8, load).WithLoad(2, 15 - wind)).Clear(Solver);
            double spot = 1.1 * market.Buses.Max(bus => bus.Price.Value);
            return 0.33 * (market.Cost + Gap(0, wind) * spot)
                + 0.67 * (market.Payments + wind * market.Price(2) - Gap(1, load) * spot);
        }

        var plan = study.Solve(Solver).Periods[0];

        double limit = (1 + study.NearBestShare) * plan.Schedule.Index;
        var good = (from wind in Enumerable.Range(0, 16)
                    from step in Enumerable.Range(0, 9)
                    where IndexAt(wind, 13 + 0.5 * step) <= limit
                    select new[] { wind, 13 + 0.5 * step }).ToList();
        foreach (var (j, stride) in new[] { (0, 1), (1, 0.5) })
        {
            double least = good.Min(point => point[j]), most = good.Max(point => point[j]);
            Assert.That(plan.NearBest[j].Min, Is.InRange(least - stride, least + 1e-3));
            Assert.That(plan.NearBest[j].Max, Is.InRange(most - 1e-3, most + stride));
        }
    });

    // Without wind, the mean load of 14.6 MW pays 730 and costs 430. Wind of 2 MW leaves the price at 50, and 6 MW does not.
    [TestCase(SpotRule.Expected, 2, "")]
    [TestCase(SpotRule.Expected, 6, "sellers worse off than without the uncertain producers: their profit is 142.00 against 300")]
    [TestCase(SpotRule.Paper, 2, "buyers worse off than without the uncertain producers: their payments are 734.60 against 730")]
    public void A_side_that_is_worse_off_than_without_the_producer_gets_a_warning(SpotRule rule, double wind, string expected)
    {
        var result = (OneBus with
        {
            SpotRule = rule,
            Participants = [Fixed(OneBus.Participants[0], wind), Fixed(OneBus.Participants[1], 7)],
        }).Solve(Solver);

        Assert.That(result.Warnings.SingleOrDefault(warning => warning.Contains("worse off")),
            expected is "" ? Is.Null : Does.Contain(expected));
    }

    [Test]
    public void There_is_no_comparison_without_a_producer_or_where_the_market_needs_it()
    {
        var needed = OneBus with { Participants = [OneBus.Participants[0], new UncertainCustomer("customer", 1, 13.5)] };
        var none = OneBus with { Participants = [OneBus.Participants[1]] };

        Assert.That(new[] { needed, none }.Select(study => study.Solve(Solver).Periods[0].WithoutProducers), Is.All.Null);
    }

    [Test]
    public void Schedules_that_profit_from_their_own_spot_price_get_a_warning([Values] SpotRule rule)
    {
        // No draw needs the peaker, but scheduling no wind does, and all the wind is then sold at its price.
        var grid = new Grid(
            "peak", [new(1, 11)], [], [new(1, 1, 10, CostCurve.Linear(20, 0)), new(2, 1, 10, CostCurve.Linear(900, 0))]);
        var study = OneBus with
        {
            Grid = grid,
            SpotRule = rule,
            Index = new([1, 0]),
            Participants = [new UncertainProducer("wind", 1, new("wind", Offset: 1)) { MinSchedule = 0 }],
        };

        Assert.That(study.Solve(Solver).Warnings, Has.Exactly(rule == SpotRule.PerScenario ? 0 : 1).Contains("drive the spot"));
    }

    [Test]
    public void Tlbo_comes_within_a_thousandth_of_a_dense_grid([Values] SpotRule rule)
    {
        var plan = (EightBus(100) with { SpotRule = rule, Search = new() { Restarts = 20 } }).Solve(Solver).Periods[0];

        Assert.That(plan.SearchIndex, Is.LessThanOrEqualTo(plan.GridIndex + 1e-3 * Math.Abs(plan.GridIndex.Value)));
        Assert.That(plan.Schedule.Index, Is.EqualTo(Math.Min(plan.SearchIndex, plan.GridIndex.Value)).Within(0.01));
    }

    [Test]
    public void No_schedule_that_is_cleared_directly_beats_the_search()
    {
        var study = EightBus(30) with { SpotRule = SpotRule.Expected };
        var (wind, load) = (study.Scenarios.Factors[0]["wind"], study.Scenarios.Factors[1]["load"]);

        double found = study.Solve(Solver).Periods[0].Schedule.Index;

        var direct = from power in wind.InPeriod(1)
                     from demand in new[] { load.InPeriod(1).Min(), load.Mean(1), load.InPeriod(1).Max() }
                     let market = new DayAheadMarket(Cases.EightBus.WithLoad(8, demand).WithLoad(2, 15 - power)).Clear(Solver)
                     let spot = 1.1 * market.Buses.Max(bus => bus.Price.Value)
                     select 0.33 * (market.Cost + (power - wind.Mean(1)) * spot)
                         + 0.67 * (market.Payments + power * market.Price(2) + (load.Mean(1) - demand) * spot);
        Assert.That(found, Is.InRange(0.97 * direct.Min(), direct.Min() + 1e-6));
    }

    [Test]
    public void Threads_do_not_change_the_result([Values(1, 3)] int periods)
    {
        var second = Wind with { Name = "second", Bus = 7 };
        var study = EightBus(40, periods) with { MaxDraws = 1000, Participants = [Wind, Customer, second] };

        double[] Run(int threads) => [.. study.Solve(Solver, new() { Threads = threads }).Periods.SelectMany(plan => (double[])
            [plan.SearchIndex, plan.MonteCarlo.Tcc.Mean, plan.NearBest[0].Max,
                .. plan.Schedule.Participants.Select(own => own.Power)])];

        Assert.That(Run(6), Has.Length.EqualTo(6 * periods).And.EqualTo(Run(1)));
    }

    [Test]
    public void A_thin_sliver_of_schedules_is_found_and_none_is_an_error()
    {
        PlanningStudy From(double least) => OneBus with
        {
            Participants =
                [OneBus.Participants[0], OneBus.Participants[1] with { MinSchedule = least, MaxSchedule = 1000 }, Third()],
        };
        static UncertainProducer Third() => new("idle", 1, 0);

        Assert.That(From(20.999).Solve(Solver).Periods[0].Schedule.Participants[1].Power, Is.InRange(20.999, 21));
        Assert.That(() => From(21.001).Solve(Solver), Throws.TypeOf<InputException>()
            .With.Message.Contains("period 1").And.Message.Contains("clears for no schedule with 'wind' at 1 to 9 MW"));
    }

    [Test]
    public void An_island_without_a_price_has_no_distribution()
    {
        var draws = (OneBus with { Grid = OneBus.Grid.With([.. OneBus.Grid.Buses, new(2)]) }).Simulate(Solver);

        Assert.That(draws.Prices.Keys, Is.EqualTo(new[] { 1 }));
    }

    [Test]
    public void A_stopped_study_keeps_its_finished_periods()
    {
        using var stop = new CancellationTokenSource();
        var progress = new InlineProgress<double>(share => (share >= 0.5 ? stop : null)?.Cancel());

        var result = EightBus(10, periods: 3).Solve(Solver, new() { Threads = 1 }, progress, stop.Token);

        Assert.That((result.Status, result.Periods.Count), Is.EqualTo((SolveStatus.Cancelled, 1)));
        Assert.That(OneBus.Solve(Solver, new() { TimeLimit = TimeSpan.Zero }).Status, Is.EqualTo(SolveStatus.TimeLimit));
    }

    private static UncertainParticipant Fixed(UncertainParticipant participant, double power) =>
        participant with { MinSchedule = power, MaxSchedule = power };

    private static PlanningStudy EightBus(int count, int periods = 1)
    {
        ScenarioSet Draw(string name, int seed, double mean, double deviation) => new Sampler { Seed = seed }
            .Draw(count, [new(name, Enumerable.Repeat(Distribution.Normal(mean, deviation, lower: 0), periods))]);
        var scenarios = new ScenarioProduct(Draw("wind", 1, 13.31, 4.94), Draw("load", 2, 14.9, 0.98));
        return new(Cases.EightBus, scenarios, [Wind, Customer]) { Search = Quick };
    }
}
