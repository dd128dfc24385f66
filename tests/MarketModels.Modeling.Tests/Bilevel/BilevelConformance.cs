namespace MarketModels.Modeling.Tests;

public class BilevelConformance(string backEnd) : Conformance(backEnd)
{
    [Test]
    public void Random_problems_agree_with_an_enumeration_of_complementarity_patterns(
        [Values(Complementarity.Sos1, Complementarity.Indicator, Complementarity.Branching)] Complementarity form) =>
            Seeded.Check(25, random =>
    {
        var problem = new RandomBilevel(random);
        Assert.That(Optimum(problem.Build(), form), Is.EqualTo(problem.Enumerate()).Within(1e-6));
    });

    [Test]
    public void A_big_M_is_either_proven_and_right_or_refused()
    {
        int proven = 0;
        Seeded.Check(60, random =>
        {
            var problem = new RandomBilevel(random);
            try
            {
                Assert.That(Optimum(problem.Build(), Complementarity.BigM), Is.EqualTo(problem.Enumerate()).Within(1e-6));
                proven++;
            }
            catch (InputException error)
            {
                Assert.That(error.Message, Does.Contain("big-M needs"));
            }
        });
        Assert.That(proven, Is.GreaterThan(15));
    }

    [Test]
    public void A_follower_is_the_same_negated_or_in_other_units([Values(-1, 1e7, -1e-7)] double factor) =>
        Seeded.Check(15, random =>
    {
        var problem = new RandomBilevel(random);
        Assert.That(Optimum(problem.Build(factor)), Is.EqualTo(Optimum(problem.Build())).Within(1e-6));
    });

    // Pineda and Morales (2019): the follower's dual is 100, so a guess of 50 gives 1 instead of 102, and is not even reached.
    [Test]
    public void A_declared_bound_is_used_and_named_in_the_certificate()
    {
        var game = new BilevelModel();
        var follower = game.AddFollower("follower");
        var (x, y) = (game.Leader.AddVariable("x", 0, 2), follower.AddVariable("y", lower: 0));
        var row = follower.AddConstraint("row", x - 0.01 * y <= 1, dual: "λ");
        follower.Minimize(y);
        game.Leader.Maximize(x + y);

        var exact = Solver.SolveByKkt(game);
        game.DeclareBound(row.Dual, -50, 0);
        var guessed = Solver.SolveByKkt(game);

        Assert.That(
            new[] { exact.Objective, exact.Dual(row), guessed.Objective }, Is.EqualTo(new[] { 102, -100, 1 }).Within(1e-6));
        Assert.That(exact.Certificate.Followers.Single().Objective, Is.EqualTo(100).Within(1e-6));
        Assert.That(exact.Certificate.ToString(), Does.Contain("rests on no declared bound"));
        Assert.That(guessed.Certificate.ToString(), Does.Contain("rests on the declared bound -50 ≤ λ ≤ 0"));
    }

    [TestCase(true, SolveStatus.Optimal)]
    [TestCase(false, SolveStatus.Unbounded)]
    public void An_unbounded_relaxation_is_no_proof_of_an_unbounded_problem(bool followerResists, SolveStatus status)
    {
        var game = new BilevelModel();
        var follower = game.AddFollower("follower");
        var (x, y) = (game.Leader.AddVariable("x", 0, 3), follower.AddVariable("y"));
        follower.AddConstraint("floor", y >= x);
        follower.Minimize(followerResists ? y : 0);
        game.Leader.Maximize(y);
        Assert.That(Solver.SolveByKkt(game).Status, Is.EqualTo(status));
    }

    // With the price 100 − Q, no costs and a leader who sells 50, two Cournot followers sell 50/3 each.
    [Test]
    public void Quadratic_followers_reach_their_equilibrium()
    {
        var game = new BilevelModel();
        var (first, second) = (game.AddFollower("first"), game.AddFollower("second"));
        var (x, y, z) = (game.Leader.AddVariable("x", 50, 50), first.AddVariable("y", 0), second.AddVariable("z", 0));
        first.Maximize((100 - x - y - z) * y);
        second.Maximize((100 - x - y - z) * z);

        var solution = Solver.Solve(game);

        Assert.That(new[] { solution.Value(y), solution.Value(z) }, Is.All.EqualTo(50.0 / 3).Within(1e-6));
        Assert.That(solution.Certificate.Followers.Select(check => check.Gap), Is.All.LessThan(1e-6));
    }

    // A rival with the marginal cost 10 + 2p serves what is left of 30 MW: the price is 70 − 2q, and q = 17.5 earns 612.5.
    [Test]
    public void Revenue_against_a_quadratic_rival_is_the_monopolists([Values] bool inConstraint, [Values] bool welfare)
    {
        var game = new BilevelModel();
        var market = game.AddFollower("market");
        var offered = game.Leader.AddVariable("Q", 0, 25);
        var (q, p) = (market.AddVariable("q", 0), market.AddVariable("p", 0, 40));
        var balance = market.AddConstraint("balance", q + p == 30);
        market.AddConstraint("offer", q <= offered);
        if (welfare)
            market.Maximize(-10 * p - p * p);
        else
            market.Minimize(10 * p + p * p);
        var revenue = (welfare ? -1 : 1) * balance.Dual * q;
        var floor = game.Leader.AddVariable("floor");
        game.Leader.AddConstraint("earned", floor <= (inConstraint ? revenue : 0));
        game.Leader.Maximize(inConstraint ? floor : revenue);

        var solution = Solver.SolveByKkt(game);

        Assert.That(solution.Objective, Is.EqualTo(612.5).Within(1e-3));
        Assert.That(solution.Value(q), Is.EqualTo(17.5).Within(inConstraint ? 2e-2 : 1e-5));
    }

    // Load of 4 or 9 against rivals of 6 at 20 and 8 at 50. Selling 3 earns 60 or 150; selling 4 earns 80 in both.
    [TestCase(0, 3, 105)]
    [TestCase(1, 4, 80)]
    public void Each_block_of_one_follower_has_its_own_weight(double worstCaseWeight, double quantity, double objective)
    {
        var game = new BilevelModel();
        var markets = game.AddFollower("markets");
        var loads = Set.Of("s", [4, 9]);
        var (price, offered) = (game.Leader.AddVariable("α", 0, 10), game.Leader.AddVariable("Q", 0, 4));
        var worst = game.Leader.AddVariable("worst");
        var (q, cheap, dear) =
            (markets.AddVariables("q", loads, 0), markets.AddVariables("a", loads, 0, 6), markets.AddVariables("b", loads, 0, 8));
        var balance = markets.AddConstraints("balance", loads, s => q[s] + cheap[s] + dear[s] == s);
        markets.AddConstraints("offer", loads, s => q[s] <= offered);
        markets.Minimize(Sum(loads, s => price * q[s] + 20 * cheap[s] + 50 * dear[s]));
        game.Leader.AddConstraints("worst", loads, s => worst <= balance[s].Dual * q[s]);
        game.Leader.Maximize(worstCaseWeight * worst + (1 - worstCaseWeight) * Sum(loads, s => 0.5 * balance[s].Dual * q[s]));

        var solution = Solver.SolveByKkt(game);

        Assert.That(
            new[] { solution.Value(offered), solution.Objective }, Is.EqualTo(new[] { quantity, objective }).Within(1e-6));
    }

    [Test]
    public void A_toll_times_its_traffic_is_linear_too()
    {
        var game = new BilevelModel();
        var driver = game.AddFollower("driver");
        var (toll, highway, detour) =
            (game.Leader.AddVariable("toll", 0), driver.AddVariable("highway", 0), driver.AddVariable("detour", 0));
        driver.AddConstraint("trips", highway + detour == 10);
        driver.Minimize((3 + toll) * highway + 8 * detour);
        game.Leader.Maximize(toll * highway);
        Assert.That(Solver.SolveByKkt(game).Objective, Is.EqualTo(50).Within(1e-6));
    }

    [Test]
    public void A_convex_leader_keeps_its_products()
    {
        var game = new BilevelModel();
        var follower = game.AddFollower("follower");
        var (x, y) = (game.Leader.AddVariable("x", 0, 10), follower.AddVariable("y", 0, 3));
        follower.Minimize(y * y - x * y);
        game.Leader.Minimize((x - y - 1) * (x - y - 1) + (y - 2) * (y - 2));

        // The follower answers y = x / 2, so the leader minimises (y − 1)² + (y − 2)².
        Assert.That(Solver.SolveByKkt(game).Value(x), Is.EqualTo(3).Within(1e-5));
    }

    private double? Optimum(BilevelModel game, Complementarity form = Complementarity.Sos1) =>
        Solver.SolveByKkt(game, new() { Gap = 0 }, form) is { HasValues: true } solution ? solution.Objective : null;
}
