namespace MarketModels.Modeling.Tests;

public class ExtremumConformance(string backEnd) : Conformance(backEnd)
{
    // The same random formulas are evaluated with Math at every whole point of a box.
    [Test]
    public void Random_nestings_agree_with_enumeration([Values] bool throughFile) => Seeded.Check(20, random =>
    {
        var model = new Model();
        var (x, y) = (model.AddVariable("x", -3, 3, VariableKind.Integer), model.AddVariable("y", -3, 3, VariableKind.Integer));
        var (goal, limited, unused) = (Formula(2), Formula(2), Formula(2));
        int limit = random.Next(-3, 4), sign = random.Next(2) * 2 - 1;
        model.AddConstraint("limit", limited.Expression <= limit);
        model.SetObjective(goal.Expression, maximize: sign > 0);
        using var folder = new ScratchFolder();
        string path = Path.Combine(folder.Root, random.Next(2) == 0 ? "model.lp" : "model.mps");
        model.Write(path);

        var solution = Solver.Solve(throughFile ? ModelFile.Read(path).Model : model);

        var range = Enumerable.Range(-3, 7);
        double[] feasible = [.. from a in range from b in range where limited.At(a, b) <= limit select sign * goal.At(a, b)];
        Assert.That(solution.Status, Is.EqualTo(feasible.Length > 0 ? SolveStatus.Optimal : SolveStatus.Infeasible));
        if (feasible.Length == 0)
            return;
        Assert.That(solution.Objective, Is.EqualTo(sign * feasible.Max()).Within(1e-5));
        foreach (var (expression, at) in throughFile ? [] : new[] { goal, limited, unused })
            Assert.That(solution.Value(expression), Is.EqualTo(at(solution.Value(x), solution.Value(y))).Within(1e-9));

        (LinearExpression Expression, Func<double, double, double> At) Formula(int depth)
        {
            int p = random.Next(-2, 3), q = random.Next(-2, 3), r = random.Next(-2, 3);
            if (depth == 0)
                return (p * x + q * y + r, (a, b) => p * a + q * b + r);
            var ((e, f), (g, h)) = (Formula(depth - 1), Formula(depth - 1));
            return random.Next(3) switch
            {
                0 => (p * model.Abs(e) + g, (a, b) => p * Math.Abs(f(a, b)) + h(a, b)),
                1 => (p * model.Max(e, g, r) + x, (a, b) => p * Math.Max(Math.Max(f(a, b), h(a, b)), r) + a),
                _ => (p * model.Min(e, g) + y, (a, b) => p * Math.Min(f(a, b), h(a, b)) + b),
            };
        }
    });

    [Test]
    public void A_session_has_duals_exactly_while_the_use_is_convex()
    {
        var model = new Model();
        var x = model.AddVariable("x", -5, 10);
        var cap = model.AddConstraint("cap", x <= 1);
        var distance = model.Abs(x - 3);
        using var session = Solver.Open(model);

        model.Minimize(2 * distance);
        Assert.That(session.Solve().Dual(cap), Is.EqualTo(-2).Within(Tolerance));
        model.Maximize(2 * distance);
        var far = session.Solve();
        Assert.That((far.Objective, far.HasDuals), Is.EqualTo((16.0, false)).Within(Tolerance));
        Assert.That(Solver.SolveFixed(model, far).ReducedCost(x), Is.EqualTo(-2).Within(Tolerance));
        Assert.That(() => model.ToKkt(), Throws.TypeOf<InputException>().With.Message.Contains("abs"));
        Assert.That(() => model.ToDual(), Throws.TypeOf<InputException>().With.Message.Contains("abs"));
        model.SetBounds(x, -50, 10);
        Assert.That(session.Solve().Objective, Is.EqualTo(106).Within(Tolerance));
        model.Minimize(distance * distance);
        Assert.That(session.Solve().Dual(cap), Is.EqualTo(-4).Within(1e-5));
    }

    [Test]
    public void No_bound_is_needed()
    {
        var model = new Model();
        var x = model.AddVariable("x");
        model.AddConstraint("far", model.Abs(x - 1e6) >= 3e6);
        model.Minimize(model.Abs(x));
        Assert.That(Solver.Solve(model).Value(x), Is.EqualTo(-2e6).Within(1e-3));

        model.Maximize(model.Abs(x));
        Assert.That(Solver.Solve(model).Status, Is.EqualTo(SolveStatus.Unbounded));
    }

    [Test]
    public void They_may_be_made_inside_a_family_and_stand_in_a_conflict()
    {
        var model = new Model();
        var hours = Set.Range("t", 1, 8);
        var x = model.AddVariables("x", hours, -1, 2);
        var rows = model.AddConstraints("away", hours, t => model.Abs(x[t]) >= 1.5);
        model.Minimize(Sum(x));
        Assert.That(Solver.Solve(model).Objective, Is.EqualTo(8 * 1.5).Within(1e-6));

        model.SetRightHandSide(rows[7], 3);
        Assert.That(Solver.FindConflict(model).Members.Select(member => member.Name), Does.Contain("away[7]"));
    }

    [Test]
    public void An_indicator_cannot_lift_a_maximum()
    {
        var model = new Model();
        var (x, on) = (model.AddVariable("x", 0, 4), model.AddVariable("on", kind: VariableKind.Binary));
        model.AddIndicator("high", on, model.Max(x, 1) >= 3);
        model.Maximize(10 * on - x);
        Assert.That(Solver.Solve(model).Objective, Is.EqualTo(7).Within(1e-6));
    }

    // The follower takes y = min(x, 2) whatever |y − 3| is, so only the binaries keep the leader from inflating that.
    [Test]
    public void A_leader_gets_the_true_value_of_a_followers_term([Values] bool ofLeader)
    {
        var game = new BilevelModel();
        var x = game.Leader.AddVariable("x", 1, 5);
        var follower = game.AddFollower("follower");
        var y = follower.AddVariable("y");
        follower.AddConstraint("cap", y <= x);
        follower.Minimize(follower.Abs(y - 2));
        game.Leader.Maximize((ofLeader ? game.Leader : follower).Abs(y - 3) + 0.1 * x);

        var solution = Solver.Solve(game);

        Assert.That((solution.Objective, solution.Value(y)), Is.EqualTo((2.1, 1.0)).Within(1e-6));
    }

    // The follower always needs y = |x| + 1, so the dual is 3.
    [Test]
    public void A_leaders_term_may_hold_a_dual_or_be_given_to_a_follower()
    {
        var game = new BilevelModel();
        var x = game.Leader.AddVariable("x", -4, 2);
        var follower = game.AddFollower("follower");
        var y = follower.AddVariable("y", lower: 0);
        var need = follower.AddConstraint("need", y >= game.Leader.Abs(x) + 1);
        follower.Minimize(3 * y);
        game.Leader.Maximize(y + game.Leader.Abs(need.Dual - 10));

        Assert.That(Solver.Solve(game).Objective, Is.EqualTo(5 + 7).Within(1e-6));
    }

    [Test]
    public void A_follower_that_would_not_be_convex_is_refused([Values] bool ofLeader)
    {
        var game = new BilevelModel();
        var follower = game.AddFollower("follower");
        var y = follower.AddVariable("y", -1, 2);
        follower.Maximize((ofLeader ? game.Leader : follower).Abs(y));

        Assert.That(() => Solver.Solve(game), Throws.TypeOf<InputException>().With.Message.Contains("follower 'follower'"));
    }
}
