namespace MarketModels.Modeling.Tests;

public class QuadraticConformance(string backEnd) : Conformance(backEnd)
{
    [Test]
    public void Units_run_at_equal_marginal_cost()
    {
        var model = new Model();
        var (a, b, c) = (model.AddVariable("a", 0, 500), model.AddVariable("b", 0, 500), model.AddVariable("c", 0, 50));
        var balance = model.AddConstraint("balance", a + b + c == 450);
        model.Minimize(0.01 * a * a + 10 * a + 0.02 * b * b + 11 * b + 0.03 * c * c + 5 * c);

        var solution = Solver.Solve(model);

        // 50·(λ − 10) + 25·(λ − 11) = 400, with c at its limit.
        const double Price = 47.0 / 3;
        Assert.That(new[] { solution.Dual(balance), solution.Value(a), solution.ReducedCost(c) },
            Is.EqualTo(new[] { Price, 50 * (Price - 10), 8 - Price }).Within(1e-9));
    }

    [Test, Combinatorial]
    public void Random_QPs_meet_KKT([Values] bool separable, [Values] bool wideScales) => Seeded.Check(30, random =>
    {
        var data = new RandomQuadratic(random, random.Next(1, 25), random.Next(0, 25), separable, wideScales);
        Assert.That(data.KktError(Solver.Solve(data.Model)), Is.LessThan(wideScales ? 1e-6 : 1e-8));
    });

    [Test]
    public void Objectives_agree_with_the_quadratic_solver_of_HiGHS() => Seeded.Check(10, random =>
    {
        var model = new RandomQuadratic(random, 4, 2, separable: false).Model;
        Assert.That(Solver.Solve(model).Objective,
            Is.EqualTo(new HighsSolver { UseOwnQuadraticSolver = true }.Solve(model).Objective).Within(1e-6));
    });

    [Test]
    public void A_session_follows_changes([Values] bool separable) => Seeded.Check(6, random =>
    {
        var data = new RandomQuadratic(random, 10, 3, separable);
        using var session = Solver.Open(data.Model);
        for (int round = 0; round < 15; round++, data.ChangeSomething())
            Assert.That(data.KktError(session.Solve()), Is.LessThan(1e-8));
    });

    [Test]
    public void A_session_takes_new_columns_and_comes_back_from_infeasibility()
    {
        var model = new Model();
        var x = model.AddVariable("x", 0, 10);
        var balance = model.AddConstraint("balance", x == 4);
        model.Minimize(x * x);
        using var session = Solver.Open(model);
        Assert.That(session.Solve().Dual(balance), Is.EqualTo(8).Within(1e-9));
        model.SetRightHandSide(balance, 12);
        Assert.That(session.Solve().Status, Is.EqualTo(SolveStatus.Infeasible));
        var import = model.AddVariable("import", lower: 0);
        model.SetCost(import, 7);
        model.AddToLeftSide(balance, import);
        Assert.That(session.Solve().Value(import), Is.EqualTo(8.5).Within(1e-9));
    }

    // A unit's relaxed commitment near its break-even. Twelve prices exceed its cost, by 98 in all, and fall by 5 for each MW.
    // So a share u of its 5 MW is started where 5·(98 − 12·25·u) equals the cost of a start.
    [Test]
    public void Columns_that_can_only_move_together_take_few_rounds([Values(460, 495, 511)] int startCost)
    {
        double[] load =
            [110, 111, 66, 97, 81, 126, 135, 88, 116, 62, 101, 139, 64, 69, 114, 88, 133, 128, 129, 83, 122, 114, 61, 71];
        double[] price = [35, 27, 20, 32, 43, 42, 29, 21, 23, 24, 33, 25, 39, 25, 34, 46, 31, 37, 21, 27, 23, 38, 24, 48];
        var (model, hours, logger) = (new Model(), Set.Range("t", 0, 23), new RecordingLogger());
        var (on, start) = (model.AddVariables("u", hours, 0, 1), model.AddVariables("v", hours, 0, 1));
        var (output, demand) = (model.AddVariables("p", hours, lower: 0), model.AddVariables("d", hours, lower: 0));
        model.AddConstraints("capacity", hours, t => output[t] <= 5 * on[t]);
        model.AddConstraints("start", hours, t => start[t] + (t > 0 ? 1 * on[t - 1] : 0) >= on[t]);
        model.AddConstraints("balance", hours, t => demand[t] <= load[t] - price[t] / 5 + output[t]);
        model.Maximize(
            Sum(hours, t => 5 * load[t] * demand[t] - 2.5 * demand[t] * demand[t] - 30 * output[t] - startCost * start[t]));

        var solution = Solver.Solve(model, new() { Logger = logger });

        Assert.That(solution.Value(Sum(start)), Is.EqualTo(Math.Max(0, 98 - startCost / 5.0) / 300).Within(1e-6));
        Assert.That(logger.Lines.Count(line => line.Contains("prices are off")), Is.LessThan(40));
    }

    [Test]
    public void An_optimum_far_from_the_origin_is_not_called_unbounded()
    {
        var model = new Model();
        var (x, y) = (model.AddVariable("x"), model.AddVariable("y"));
        model.AddConstraint("lever", y <= 1e4 * x);
        model.Maximize(y - 0.01 * x * x);
        Assert.That(Solver.Solve(model).Value(x), Is.EqualTo(5e5).Within(1e-6));
    }

    [Test]
    public void A_flat_direction_is_unbounded_only_if_it_pays([Values] bool pays, [Values] bool whole)
    {
        var model = new Model();
        var x = model.AddVariable("x", kind: whole ? VariableKind.Integer : VariableKind.Continuous);
        var y = model.AddVariable("y");
        model.Minimize((x - y) * (x - y) + x - (pays ? 2 : 1) * y);

        var solution = Solver.Solve(model);

        Assert.That(solution.Status, Is.EqualTo(pays ? SolveStatus.Unbounded : SolveStatus.Optimal));
        if (!pays)
            Assert.That(solution.Objective, Is.EqualTo(-0.25).Within(1e-9));
    }

    [TestCase(-1, 0, 1, "-x² is not convex")]
    [TestCase(0, 1, 0, "x·y is not convex")]
    [TestCase(1, 2.001, 1, "x² + 2.001 x·y + y² is not convex")]
    public void A_non_convex_objective_is_refused_by_its_terms(double xx, double xy, double yy, string message)
    {
        var model = new Model();
        var (x, y, z) = (model.AddVariable("x", 0, 1), model.AddVariable("y", 0, 1), model.AddVariable("z", 0, 1));
        model.Minimize(xx * x * x + xy * x * y + yy * y * y + z * z);
        foreach (var solver in new[] { Solver, new HighsSolver { UseOwnQuadraticSolver = true } })
            Assert.That(() => solver.Solve(model), Throws.TypeOf<InputException>().With.Message.Contains($": {message}"));
    }

    [Test]
    public void A_session_refuses_a_change_of_sense()
    {
        var model = new Model();
        var x = model.AddVariable("x", 1, 2);
        model.Minimize(x * x);
        using var session = Solver.Open(model);
        session.Solve();
        model.Maximize(x * x);
        Assert.That(() => session.Solve(), Throws.TypeOf<InputException>().With.Message.Contains("x² is not concave"));
    }

    [Test]
    public void Random_integer_QPs_agree_with_enumeration() => Seeded.Check(15, random =>
    {
        var data = new RandomModel(random, random.Next(2, 6), random.Next(1, 4), VariableKind.Integer);
        var (x, y, weight) = (data.Columns[0].Variable, data.Columns[1].Variable, random.Next(3));
        data.Model.AddCost(1.5 * x * x + (y - weight * x) * (y - weight * x));

        var solution = Solver.Solve(data.Model);

        double? expected = data.Enumerate(
            extraObjective: p => data.Sign * (1.5 * p[0] * p[0] + Math.Pow(p[1] - weight * p[0], 2)));
        Assert.That(solution.HasValues ? solution.Objective : 1e9, Is.EqualTo(expected ?? 1e9).Within(1e-9));
    });

    [Test]
    public void Commitment_agrees_with_the_best_subset_of_units() => Seeded.Check(6, random =>
    {
        var units = Set.Range("g", 0, 5);
        double[] curvature = [.. units.Select(_ => 0.01 + random.NextDouble())];
        double[] noLoad = [.. units.Select(_ => 500 * random.NextDouble())];
        var model = new Model();
        var (on, output) = (model.AddVariables("u", units, kind: VariableKind.Binary), model.AddVariables("p", units, lower: 0));
        model.AddConstraints("capacity", units, g => output[g] <= 100 * on[g]);
        model.AddConstraint("balance", Sum(output) == 90);
        model.Minimize(Sum(units, g => curvature[g] * output[g] * output[g] + noLoad[g] * on[g]));

        var solution = Solver.Solve(model);

        // Running units share the load in inverse proportion to their curvatures.
        double best = Enumerable.Range(1, 63).Select(mask => units.Where(g => (mask >> g & 1) == 1).ToArray())
            .Min(running => running.Sum(g => noLoad[g]) + 90 * 90 / running.Sum(g => 1 / curvature[g]));
        Assert.That(solution.Objective, Is.EqualTo(best).Within(1e-8));
        Assert.That(solution.Bound, Is.InRange(best * (1 - 4e-6), best + 1e-8));
    });

    // The objectives are CVXOPT's.
    [TestCase("dispatch-qp-1.mps", 35561.9388)]
    [TestCase("dispatch-qp-2.mps", 25681.9145)]
    [TestCase("dispatch-qp-3.mps", 24999.7515)]
    [TestCase("dispatch-qp-4.mps", 20104.4767)]
    [TestCase("dispatch-qp-5.mps", 37206.4237)]
    [TestCase("dispatch-qp-6.mps", 34896.2468)]
    [TestCase("primal1.mps", -0.0350129657)]
    [TestCase("qjh.mps", -5.25)]
    public void Reference_files_reach_their_optimum(string file, double objective) => Assert.That(
        Solver.Solve(ModelFile.Read(Repository.ReferenceData($"models/{file}")).Model).Objective,
        Is.EqualTo(objective).Within(1e-6).Percent);
}
