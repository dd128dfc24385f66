namespace MarketModels.Modeling.Tests;

/// <summary>
/// The two ways in which many like solves are shortened: a guessed optimum, and the library's own short search.
/// </summary>
public class HeadStartTests
{
    private static readonly HighsSolver Solver = new();
    private static readonly SolveRequest BranchingFirst = new(new()) { BranchesFirst = true };

    [Test]
    public void A_guess_from_before_a_change_leads_to_the_optimum() => Seeded.Check(40, random =>
    {
        var data = new RandomQuadratic(random, random.Next(2, 12), random.Next(1, 8), separable: true);
        for (int change = 0; change < 4; change++)
        {
            data.Model.Problem.Near = Solver.Solve(data.Model).AsGuess;
            data.ChangeSomething();
            data.ChangeSomething();
            Assert.That(data.KktError(Solver.Solve(data.Model)), Is.LessThan(1e-6));
        }
    });

    [Test]
    public void The_short_search_agrees_with_enumeration() => Seeded.Check(30, random =>
    {
        var data = new RandomModel(random, random.Next(2, 6), random.Next(1, 4), VariableKind.Integer);
        var (x, y) = (data.Columns[0].Variable, data.Columns[1].Variable);
        data.Model.AddCost(1.5 * x * x + 0.5 * y * y);

        var solution = SolveBranchingFirst(data.Model);

        double? expected = data.Enumerate(extraObjective: p => data.Sign * (1.5 * p[0] * p[0] + 0.5 * p[1] * p[1]));
        Assert.That(solution.HasValues ? solution.Objective : 1e9, Is.EqualTo(expected ?? 1e9).Within(1e-9));
    });

    [Test]
    public void A_poor_start_gives_way_to_the_best_subset_of_units() => Seeded.Check(8, random =>
    {
        var units = Set.Range("g", 0, 5);
        double[] curvature = [.. units.Select(_ => 0.05 + random.NextDouble())];
        double[] noLoad = [.. units.Select(_ => 30 + 60 * random.NextDouble())];
        var model = new Model();
        var (on, output) = (model.AddVariables("u", units, kind: VariableKind.Binary), model.AddVariables("p", units, lower: 0));
        model.AddConstraints("capacity", units, g => output[g] <= 100 * on[g]);
        model.AddConstraint("balance", Sum(output) == 30);
        model.Minimize(Sum(units, g => curvature[g] * output[g] * output[g] + noLoad[g] * on[g]));
        foreach (int g in units)
        {
            model.SetStart(on[g], 1);
            model.SetStart(output[g], 5);
        }

        var solution = SolveBranchingFirst(model);

        // Running units share the load in inverse proportion to their curvatures.
        double best = Enumerable.Range(1, 63).Select(mask => units.Where(g => (mask >> g & 1) == 1).ToArray())
            .Min(running => running.Sum(g => noLoad[g]) + 30 * 30 / running.Sum(g => 1 / curvature[g]));
        Assert.That(solution.Status, Is.EqualTo(SolveStatus.Optimal));
        Assert.That(solution.Objective, Is.InRange(best - 1e-8, best * (1 + 1e-6)));
        Assert.That(solution.Bound, Is.InRange(best * (1 - 4e-6), best + 1e-8));
    });

    // Branching alone needs thousands of nodes to see that an even sum misses an odd one.
    [Test]
    public void The_back_end_ends_what_is_too_long_for_the_short_search()
    {
        var model = new Model();
        var chosen = model.AddVariables("y", Set.Range("k", 1, 16), kind: VariableKind.Binary);
        var rest = model.AddVariable("z", 0, 20);
        model.AddConstraint("odd", 2 * Sum(chosen) + rest == 17);
        model.Minimize(rest + rest * rest);

        var solution = SolveBranchingFirst(model);

        Assert.That((solution.Status, solution.Objective), Is.EqualTo((SolveStatus.Optimal, 2.0)).Within(1e-9));
        Assert.That(solution.Bound, Is.EqualTo(2).Within(1e-5));
    }

    private static Solution SolveBranchingFirst(Model model)
    {
        using var session = Solver.Open(model);
        return session.Solve(BranchingFirst);
    }
}
