using MarketModels.Modeling.BackEnds;

namespace MarketModels.Modeling.Tests;

public class BadScalingTests
{
    [Test]
    public void Badly_scaled_models_end_alike_on_HiGHS_and_SCIP([Values(0, 3)] int integers) =>
        Seeded.Check(integers == 0 ? 300 : 60, random =>
        {
            var model = BadlyScaled.Create(random, integers);
            Assert.That(new HighsSolver().Solve(model).Status, Is.EqualTo(new ScipSolver().Solve(model).Status));
        });

    // On each, a solver left to itself gives up or is wrong. The answers are those of glpsol --exact.
    [TestCase(28, SolveStatus.Infeasible, null)]
    [TestCase(303, SolveStatus.Infeasible, null)]
    [TestCase(731, SolveStatus.Unbounded, null)]
    [TestCase(820, SolveStatus.Optimal, 2863407.17826205)]
    [TestCase(844, SolveStatus.Unbounded, null)]
    [TestCase(1795, SolveStatus.Optimal, 1.71094961466355)]
    [TestCase(1831, SolveStatus.Infeasible, null)]
    public void Where_tolerances_mislead_the_answer_is_exact(int seed, SolveStatus status, double? objective)
    {
        foreach (var solver in (Solver[])[new HighsSolver(), new ScipSolver()])
        {
            var solution = solver.Solve(BadlyScaled.Create(new(seed)));
            Assert.That(solution.Status, Is.EqualTo(status));
            Assert.That(solution.HasValues ? solution.Objective : 0, Is.EqualTo(objective ?? 0).Within(1e-4).Percent);
        }
    }

    [Test]
    public void HiGHS_settles_an_unknown_status_by_its_other_methods()
    {
        var logger = new RecordingLogger();
        using var engine = new HighsSolver().CreateEngine(BadlyScaled.Create(new(28)).Problem);
        Assert.That(engine.Solve(new(new() { Logger = logger })).Status, Is.EqualTo(SolveStatus.Infeasible));
        Assert.That(logger.Lines, Has.Some.Contains("no verdict (model status 15)"));
    }

    [Test]
    public void Limits_that_miss_each_other_by_rounding_stay_feasible()
    {
        var model = new Model();
        var (x, y) = (model.AddVariable("x", 0, 0.1), model.AddVariable("y", 0, 0.2));
        model.AddConstraint("sum", x + y >= 0.3 + 1e-9);
        model.AddConstraint("wide", 1e6 * x + y >= 1);
        model.Minimize(x + y);
        Assert.That(new HighsSolver().Solve(model).Objective, Is.EqualTo(0.3).Within(1e-8));
    }

    [Test]
    public void An_LP_that_a_solver_gives_up_on_is_solved_exactly([Values] bool open) => Seeded.Check(150, random =>
    {
        var data = new RandomModel(random, random.Next(1, 10), random.Next(1, 7), open: open);
        var (found, wanted) = (new GivingUp(_ => true).Solve(data.Model), new HighsSolver().Solve(data.Model));
        Assert.That(found.Status, Is.EqualTo(wanted.Status));
        if (found.HasValues)
            Assert.That(new[] { found.Objective, data.DualObjective(found) }, Is.All.EqualTo(wanted.Objective).Within(1e-6));
    });

    [Test]
    public void A_search_that_a_solver_gives_up_on_is_done_on_its_LPs() => Seeded.Check(20, random =>
    {
        var data = new RandomModel(random, random.Next(1, 6), random.Next(1, 5), VariableKind.Integer);
        var solution = new GivingUp(problem => problem.IsDiscrete).Solve(data.Model, new() { Gap = 0 });
        Assert.That(solution.HasValues ? solution.Objective : (double?)null, Is.EqualTo(data.Enumerate()));
    });

    [Test]
    public void A_failure_stands_where_the_model_is_too_large_for_other_means() => Assert.That(
        () => new GivingUp(_ => true).Solve(HardModels.Packing(300)),
        Throws.TypeOf<SolverException>().With.Message.EqualTo("stuck"));

    private sealed class GivingUp(Func<ProblemView, bool> fails) : Solver
    {
        public override string Name => "giving up";

        public override string Version => "1";

        public override Capabilities Capabilities => Capabilities.None;

        public override SolverEngine CreateEngine(ProblemView problem) =>
            fails(problem) ? throw new SolverException("stuck") { IsNumerical = true } : new HighsSolver().CreateEngine(problem);
    }
}
