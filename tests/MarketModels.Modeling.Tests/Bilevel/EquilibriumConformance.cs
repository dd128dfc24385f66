namespace MarketModels.Modeling.Tests;

public class EquilibriumConformance(string backEnd) : Conformance(backEnd)
{
    // With the price 100 − Q, a firm that sells q has p − q = cost, so p = (100 + Σ costs) / (n + 1).
    [Test]
    public void Cournot_firms_meet_the_closed_form_in_any_units([Values(2, 12)] int firms, [Values] bool inOwnUnits)
    {
        var (game, q) = Players(firms, upper: double.PositiveInfinity);
        var price = 100 - Sum(q, each => each);
        for (int firm = 0; firm < firms; firm++)
            game.Followers[firm].Maximize((inOwnUnits ? Math.Pow(3, firm % 5) : 1) * (price - 10 - 0.1 * firm) * q[firm]);

        var solution = Solver.Solve(game);

        double expected = (100 + Enumerable.Range(0, firms).Sum(firm => 10 + 0.1 * firm)) / (firms + 1);
        Assert.That((solution.Status, solution.Route), Is.EqualTo((SolveStatus.Optimal, BilevelRoute.Potential)));
        Assert.That(solution.Value(price), Is.EqualTo(expected).Within(1e-6));
        Assert.That(solution.RouteReason, Is.Null);
    }

    [Test]
    public void Random_games_have_the_equilibrium_that_the_search_finds([Values] bool symmetric) => Seeded.Check(12, random =>
    {
        var (game, variables, ramps) = RandomGame(random, symmetric);

        var solution = Solver.Solve(game);
        var searched = BilevelSolving.SolveByKkt(new HighsSolver(), game, Complementarity.Branching, new(new()));

        Assert.That(solution.Route, Is.EqualTo(symmetric ? BilevelRoute.Potential : BilevelRoute.Monotone));
        Assert.That(searched.Route, Is.EqualTo(BilevelRoute.Kkt));
        foreach (var variable in variables.Concat(ramps.Select(ramp => ramp.Dual)))
            Assert.That(solution.Value(variable), Is.EqualTo(searched.Value(variable)).Within(1e-5), variable.Name);
    });

    // Both value the line alike: 90 − 2x − y = 84 − x − 2y = 42 with x + y = 30.
    [Test]
    public void A_shared_constraint_gives_the_variational_equilibrium()
    {
        var (game, q) = Duopoly();
        var first = game.Followers[0].AddConstraint("line", q[0] + q[1] <= 30);
        game.Followers[1].AddConstraint("line", 60 - 2 * q[1] >= 2 * q[0]);

        var solution = Solver.Solve(game);

        Assert.That(solution.Route, Is.EqualTo(BilevelRoute.Potential));
        Assert.That(
            new[] { solution.Value(q[0]), solution.Value(q[1]), solution.Dual(first) },
            Is.EqualTo(new[] { 18, 12, 42 }).Within(1e-6));
    }

    // The second firm ignores the line, so y = (84 − x) / 2, and x + y = 50 leaves x = 16.
    [Test]
    public void A_constraint_that_only_one_player_heeds_is_searched()
    {
        var (game, q) = Duopoly();
        game.Followers[0].AddConstraint("line", q[0] + q[1] <= 50);

        var solution = Solver.Solve(game);

        Assert.That(solution.Route, Is.EqualTo(BilevelRoute.Kkt));
        Assert.That(solution.RouteReason, Does.Contain("line holds a variable of 'player 1'"));
        Assert.That(solution.Value(q[0]), Is.EqualTo(16).Within(1e-6));
    }

    // Each copies the other twice over, less 1: the equilibria are 0, 1 and the upper bound.
    [Test]
    public void A_game_that_is_not_monotone_is_searched()
    {
        var (game, q) = Players(2, upper: 5);
        for (int player = 0; player < 2; player++)
            game.Followers[player].Minimize(q[player] * q[player] - 2 * q[player] * (2 * q[1 - player] - 1));
        game.Leader.Maximize(q[0]);

        var solution = Solver.Solve(game);

        Assert.That(solution.RouteReason, Does.Contain("not monotone"));
        Assert.That(solution.Objective, Is.EqualTo(5).Within(1e-6));
    }

    // An auctioneer's price clears 8 MW between offers of 5 at 20 and 5 at 30.
    [Test]
    public void Price_takers_and_an_auctioneer_are_a_monotone_game()
    {
        var (game, q) = Players(2, upper: 5);
        var auctioneer = game.AddFollower("auctioneer");
        var price = auctioneer.AddVariable("price");
        auctioneer.Minimize(price * (q[0] + q[1] - 8));
        game.Followers[0].Maximize((price - 20) * q[0]);
        game.Followers[1].Maximize((price - 30) * q[1]);

        var solution = Solver.Solve(game);

        Assert.That(solution.Route, Is.EqualTo(BilevelRoute.Monotone));
        Assert.That(new[] { solution.Value(price), solution.Value(q[1]) }, Is.EqualTo(new[] { 30, 3 }).Within(1e-6));
    }

    [Test]
    public void A_leader_who_only_watches_chooses_among_equilibria_where_there_are_several()
    {
        var (unique, q) = Duopoly();
        var total = unique.Leader.AddVariable("total");
        unique.Leader.AddConstraint("sum", total == q[0] + q[1]);
        unique.Leader.Maximize(total);
        var (flat, x) = Players(1, upper: 7);
        flat.Leader.Maximize(x[0]);

        var (first, second) = (Solver.Solve(unique), Solver.Solve(flat));

        Assert.That((first.Route, second.Route), Is.EqualTo((BilevelRoute.Potential, BilevelRoute.Kkt)));
        Assert.That(new[] { first.Objective, second.Objective }, Is.EqualTo(new[] { 58, 7 }).Within(1e-6));
    }

    [Test]
    public void A_game_with_no_equilibrium_is_infeasible()
    {
        var (game, q) = Players(1, upper: double.PositiveInfinity);
        game.Followers[0].Maximize(q[0]);
        Assert.That(Solver.Solve(game).Status, Is.EqualTo(SolveStatus.Infeasible));
    }

    private static (BilevelModel Game, Variable[] Outputs) Players(int count, double upper)
    {
        var game = new BilevelModel();
        return (game, [.. Enumerable.Range(0, count).Select(k => game.AddFollower($"player {k}").AddVariable("q", 0, upper))]);
    }

    private static (BilevelModel Game, Variable[] Outputs) Duopoly()
    {
        var (game, q) = Players(2, upper: double.PositiveInfinity);
        game.Followers[0].Maximize((90 - q[0] - q[1]) * q[0]);
        game.Followers[1].Minimize((q[0] + q[1] - 84) * q[1]);
        return (game, q);
    }

    // Each firm's own slope outweighs its rivals', so the equilibrium is unique.
    private static (BilevelModel Game, Variable[] Variables, Constraint[] Ramps) RandomGame(Random random, bool symmetric)
    {
        var (game, hours) = (new BilevelModel(), Set.Range("t", 1, 2));
        var tax = game.Leader.AddVariable("tax", 3, 3);
        var firms = Enumerable.Range(0, 3).Select(firm => game.AddFollower($"firm {firm}")).ToArray();
        var q = Array.ConvertAll(firms, firm => firm.AddVariables("q", hours, 0, 8 + 20 * random.NextDouble()));
        double[] demand = [0, 30 + 30 * random.NextDouble(), 60 + 60 * random.NextDouble()];
        var ramps = firms.Select((firm, f) =>
        {
            double cost = 40 * random.NextDouble();
            double[] slopes = [.. firms.Select((_, rival) => rival == f ? 1.5 : symmetric ? 1 : 2 * random.NextDouble() - 1)];
            firm.Maximize(Sum(hours, t =>
                (demand[t] - tax - cost - Sum(Enumerable.Range(0, 3), rival => slopes[rival] * q[rival][t])) * q[f][t]));
            return firm.AddConstraint("ramp", -5 <= q[f][2] - q[f][1] <= 2 + 5 * random.NextDouble());
        }).ToArray();
        return (game, [.. q.SelectMany(family => family)], ramps);
    }
}
