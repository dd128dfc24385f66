using MarketModels.Highs;
using MarketModels.Modeling;
using MarketModels.Scip;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Markets.Tests;

public class GeneralMethodTests
{
    private static readonly HighsSolver Highs = new();
    private static readonly Grid OneBus = new("one", [new Bus(1)], lines: []);

    [TestCase("highs", 70), TestCase("scip", 20)]
    public void No_plan_beats_the_optimum_of_the_KKT_form_and_no_bound_cuts_it_off(string backEnd, int cases) =>
        Seeded.Check(cases, random =>
    {
        var game = new RandomPool(random).Game;
        var expected = Highs.SolveByKkt(game);
        List<SolveProgress> steps = [];

        var solution = EveryStep(backEnd == "scip" ? new ScipSolver() : Highs, game, new(), steps.Add);

        Assert.That((solution.Status, solution.Warnings.Count), Is.EqualTo((expected.Status, 0)), $"{solution}");
        if (!expected.HasValues)
            return;
        Assert.That(solution.Objective, Is.EqualTo(expected.Objective).Within(2e-3));
        Assert.That(
            steps.Select(step => step.Objective).OfType<double>(), Is.Not.Empty.And.All.AtMost(expected.Objective + 2e-3));
        Assert.That(steps.Select(step => step.Bound).OfType<double>(), Is.Not.Empty.And.All.AtLeast(expected.Objective - 2e-3));
    });

    // Just short of its quantities, the firm gets the best of the prices that are valid at them.
    [Test]
    public void The_maps_give_what_clearing_every_decision_gives() => Seeded.Check(40, random =>
    {
        var (grid, seed, game) = (RandomPool.GridOf(random), random.Next(), new BilevelModel());
        int[] buses = [1, 3];
        var market = game.AddFollower("market").Add(RandomPool.MarketOn(grid, new(seed)));
        game.Leader.Maximize(Sum(buses, bus => market.Price(bus)
            * market.AddOffer(bus, 0, game.Leader.AddVariable($"Q{bus}", 0, 4, VariableKind.Integer))));
        double best = Enumerable.Range(0, 25).Max(choice =>
        {
            Order[] own = [Order.Sell("own1", 1, 0.99999 * (choice / 5), 0), Order.Sell("own3", 3, 0.99999 * (choice % 5), 0)];
            var cleared = RandomPool.MarketOn(grid, new(seed), own).Clear(Highs);
            return own.Sum(order => cleared.Award(order.Name).Revenue.Value);
        });

        var solution = EveryStep(Highs, game, new());

        Assert.That(solution.Objective, Is.EqualTo(best).Within(0.02));
    });

    [Test]
    public void The_relaxation_is_exact_where_each_market_has_prices_of_its_own() => Seeded.Check(70, random =>
    {
        var pool = new RandomPool(random);
        var (markets, best) = (new LeaderMarkets(new(Highs, pool.Game, new(new()))), Highs.SolveByKkt(pool.Game).Objective);
        markets.CompleteMaps();
        var relaxation = MapRelaxation.Of(markets);

        double bound = relaxation.ObjectiveAt(Highs.Solve(relaxation, new(new())).Values);

        Assert.That(bound, markets.SharePrices ? Is.AtLeast(best - 2e-3) : Is.EqualTo(best).Within(2e-3));
    });

    // A limit on the day's sales makes the LP mix a large sale at a low price with a small one at a high price.
    [TestCase(1e-6), TestCase(0.2)]
    public void Markets_that_a_limit_joins_are_solved_within_the_gap(double gap) => Seeded.Check(25, random =>
    {
        var game = new BilevelModel();
        var (loads, total) = (new[] { random.Next(8, 16), random.Next(8, 16) }, random.Next(3, 16));
        var markets = loads.Select((load, t) => game.AddFollower($"{t}").Add(Town(load), t)).ToArray();
        var sold = Array.ConvertAll(markets, market => market.AddOffer(1, 0, game.Leader.AddVariable("Q", 0, 16)));
        game.Leader.AddConstraint("energy", sold[0] + sold[1] <= total);
        game.Leader.Maximize(markets[0].Price(1) * sold[0] + markets[1].Price(1) * sold[1]);
        double best = Highs.SolveByKkt(game).Objective;

        var solution = EveryStep(Highs, game, new() { Gap = gap });

        Assert.That(solution.Status, Is.EqualTo(SolveStatus.Optimal));
        Assert.That(solution.Objective, Is.InRange(best / (1 + gap) - 1e-4, best + 1e-4));
        Assert.That(solution.Bound, Is.InRange(best - 1e-4, solution.Objective * (1 + gap) + 1e-4));
    });

    // On 1 MW steps, a best capacity is a whole number.
    [Test]
    public void Capacities_that_many_markets_share_are_found_within_the_gap() => Seeded.Check(4, random =>
    {
        var game = new BilevelModel();
        Variable[] built = [game.Leader.AddVariable("base", 0, 12), game.Leader.AddVariable("peak", 0, 12)];
        double[] running = [5, 20], capital = [random.Next(10, 16), random.Next(2, 6)];
        int[] loads = [.. Enumerable.Range(0, 24).Select(_ => random.Next(4, 16))];
        game.Leader.Maximize(Sum(loads.Index(), load =>
        {
            var market = game.AddFollower($"{load.Index}").Add(Town(load.Item), load.Index);
            return Sum(Enumerable.Range(0, 2), k => (market.Price(1) - running[k])
                * market.AddOffer(1, game.Leader.AddVariable($"α{load.Index}.{k}", 0, 100), built[k])) / loads.Length;
        }) - capital[0] * built[0] - capital[1] * built[1]);
        double best = Enumerable.Range(0, 13 * 13).Select(choice => (Base: choice / 13, Peak: choice % 13)).Max(plant =>
            loads.Average(load => Enumerable.Range(0, Math.Min(load, plant.Base + plant.Peak) + 1).Max(
                sold => sold * PriceInTown(load - sold) - running[0] * Math.Min(sold, plant.Base) - running[1] * Math.Max(
                    0, sold - plant.Base)))
            - capital[0] * plant.Base - capital[1] * plant.Peak);
        var markets = new LeaderMarkets(new(Highs, game, new(new())));

        var outcome = CapacitySearch.For(markets).Run(Highs, double.PositiveInfinity, new(new() { Gap = 0.01 }));

        Assert.That(outcome.Bound, Is.InRange(best - 1e-6, 1.01 * best + 1e-6));
        Assert.That(markets.Leader.Problem.ObjectiveAt(outcome.Values), Is.InRange(best / 1.01 - 1e-6, best + 1e-6));
        Assert.That(Highs.Solve(game, new() { Gap = 0.01 }).Objective, Is.InRange(best / 1.01 - 1e-6, best + 1e-6));
    });

    [Test]
    public void Rising_prices_at_several_buses_of_a_free_grid_stay_on_staircases_whatever_the_threads()
    {
        var (one, two) = (Highs.Solve(FreeGrid(), new() { Threads = 1 }), Highs.Solve(FreeGrid(), new() { Threads = 2 }));

        Assert.That(
            (one.Status, one.Route, one.RouteReason), Is.EqualTo((SolveStatus.Optimal, BilevelRoute.Staircases, (string)null)));
        Assert.That(one.Objective, Is.EqualTo(Enumerable.Range(8, 8).Sum(
            load => Enumerable.Range(0, 7).Max(sold => sold * (PriceInTown(load - sold) - 5)))).Within(1e-5));
        Assert.That(two.ColumnValues.ToArray(), Is.EqualTo(one.ColumnValues.ToArray()));
        Assert.That(one.Certificate.Followers, Has.Count.EqualTo(8));
    }

    [Test]
    public void A_stop_after_the_first_plan_gives_that_plan_with_a_bound()
    {
        using var stop = new CancellationTokenSource();
        var progress = new InlineProgress<SolveProgress>(step =>
        {
            if (step.Objective is not null)
                stop.Cancel();
        });

        var (stopped, whole) =
            (Highs.Solve(FreeGrid(), progress: progress, cancellationToken: stop.Token), Highs.Solve(FreeGrid()));

        Assert.That((stopped.Status, stopped.Certificate.Followers.Count), Is.EqualTo((SolveStatus.Cancelled, 8)));
        Assert.That(whole.Objective, Is.InRange(stopped.Objective - 1e-6, stopped.Bound.Value + 1e-6));
    }

    // The follower answers y = (84 − x) / 2, so the leader earns x (48 − x / 2), which is greatest at 48.
    [Test]
    public void Without_a_global_search_a_product_gets_a_plan_and_no_claim_of_a_proof([Values] bool inRow)
    {
        var game = new BilevelModel();
        var (x, follower) = (game.Leader.AddVariable("x", 0, 90), game.AddFollower("follower"));
        var y = follower.AddVariable("y", 0, 90);
        follower.Maximize((100 - x - y) * y - 16 * y);
        var profit = game.Leader.AddVariable("profit");
        if (inRow)
            game.Leader.AddConstraint("definition", profit == (90 - x - y) * x);
        game.Leader.Maximize(inRow ? profit : (90 - x - y) * x);

        var solution = Highs.Solve(game);

        Assert.That((solution.Status, solution.Bound), Is.EqualTo((SolveStatus.SearchLimit, (double?)null)));
        Assert.That(solution.Objective, Is.EqualTo(48 * 24).Within(0.01));
        Assert.That(solution.Warnings, Has.One.Contains("nothing proves it the best"));
    }

    private static BilevelSolution EveryStep(
        Solver solver, BilevelModel game, SolveOptions options, Action<SolveProgress> report = null) =>
        GeneralMethod.Solve(
            new(solver, game, new(
                options, report is null ? null : new InlineProgress<SolveProgress>(report))), null, takesEveryStep: true);

    // Rivals offer 3 MW at each of 10, 20, … 60.
    private static Order[] TownOrders(int load, Func<int, int> busOf) =>
        [Order.Buy("town", busOf(0), load, 90), .. Enumerable.Range(1, 6)
            .Select(k => Order.Sell($"rival{k}", busOf(k), 3, 10 * k))];

    private static DayAheadMarket Town(int load) => new(OneBus, TownOrders(load, _ => 1));

    private static double PriceInTown(int fromRivals) => 10 * (fromRivals / 3 + 1);

    private static BilevelModel FreeGrid()
    {
        var grid = new Grid(
            "ring", Enumerable.Range(1, 5).Select(bus => new Bus(bus)),
            Enumerable.Range(1, 5).Select(bus => new Line(bus, bus, bus % 5 + 1, 0.1, Rating: 30)));
        var (game, blocks) = (new BilevelModel(), Set.Range("b", 1, 3));
        game.Leader.Maximize(Sum(Enumerable.Range(8, 8), load =>
        {
            var market = game.AddFollower($"{load}").Add(new DayAheadMarket(grid, TownOrders(load, k => k % 5 + 1)), load);
            var prices = game.Leader.AddVariables($"α{load}", blocks, 0, 100);
            game.Leader.AddConstraints($"rising{load}", blocks.Where(b => b > 1), b => prices[b] >= prices[b - 1]);
            return Sum(blocks, b => (market.Price(b) - 5) * market.AddOffer(b, prices[b], 2));
        }));
        return game;
    }
}
