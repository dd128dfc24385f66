using System.Reflection;
using System.Runtime.CompilerServices;
using MarketModels.Modeling.BackEnds;

namespace MarketModels.Modeling.Tests;

/// <summary>A solver that lies must not get its answer called optimal.</summary>
public class SolutionCheckTests
{
    // The optimum of min x + 2y with x + y ≥ 3, x ≤ 2 and y ≥ 0 is (2, 1), with the dual 2.
    [TestCase(3, 0, 2, "x is 3, outside")]
    [TestCase(2, 0.5, 2, "need is 2.5, outside")]
    [TestCase(double.NaN, 1, 2, "x is NaN")]
    [TestCase(1, 2, 2, "x has the reduced cost -1 off its bound")]
    [TestCase(2, 5, 2, "need has the dual 2 but does not bind")]
    [TestCase(2, 1, -2, "reduced cost")]
    public void A_wrong_optimum_is_an_error_that_names_the_fault(double x, double y, double dual, string fault) =>
        Assert.That(() => new Scripted(_ => Optimum([x, y], [dual])).Solve(Example()),
            Throws.TypeOf<SolverException>().With.Message.Contains(fault));

    [Test]
    public void A_fractional_integer_is_an_error() =>
        Assert.That(() => new Scripted(_ => Optimum([1.5, 1.5])).Solve(Example(VariableKind.Integer)),
            Throws.TypeOf<SolverException>().With.Message.Contains("not a whole number"));

    [Test]
    public void A_failed_check_gets_a_careful_second_try()
    {
        var solver = new Scripted(request => Optimum([2, request.Careful ? 1 : 0], [2]));
        Assert.That(solver.Solve(Example()).Objective, Is.EqualTo(4));
    }

    [Test]
    public void An_infeasible_point_at_a_limit_is_not_handed_out() =>
        Assert.That(new Scripted(_ => new(SolveStatus.TimeLimit) { Values = [0, 0] }).Solve(Example()).HasValues, Is.False);

    [TestCase(null, new[] { 2.0 }, "0 values for 2 columns")]
    [TestCase(new[] { 2.0, 1, 0 }, new[] { 2.0 }, "3 values for 2 columns")]
    [TestCase(new[] { 0.0, 3 }, null, "0 duals for 1 rows")]
    [TestCase(new[] { 2.0, 1 }, new[] { 2.0, 0 }, "2 duals for 1 rows")]
    public void An_outcome_of_the_wrong_shape_is_blamed_on_the_back_end(double[]? values, double[]? duals, string fault) =>
        Assert.That(() => new Scripted(_ => Optimum(values, duals)).Solve(Example()),
            Throws.TypeOf<SolverException>().With.Message.Contains($"scripted gave {fault}"));

    [Test]
    public void Values_and_duals_that_a_status_rules_out_are_dropped()
    {
        Assert.That(Answer(SolveStatus.Unbounded, VariableKind.Continuous).HasValues, Is.False);
        Assert.That(Answer(SolveStatus.TimeLimit, VariableKind.Continuous).HasDuals, Is.False);
        Assert.That(Answer(SolveStatus.Optimal, VariableKind.Integer).HasDuals, Is.False);

        static Solution Answer(SolveStatus status, VariableKind kind) =>
            new Scripted(_ => new(status) { Values = [2, 1], Duals = [2] }).Solve(Example(kind));
    }

    [Test]
    public void The_bundled_back_ends_see_no_internals() => Assert.That(
        typeof(Solver).Assembly.GetCustomAttributes<InternalsVisibleToAttribute>().Select(friend => friend.AssemblyName),
        Has.None.AnyOf("MarketModels.Highs", "MarketModels.Scip", "MarketModels.Gurobi"));

    private static EngineOutcome Optimum(double[]? values, double[]? duals = null) =>
        new(SolveStatus.Optimal) { Values = values, Duals = duals };

    private static Model Example(VariableKind kind = VariableKind.Continuous)
    {
        var model = new Model();
        var (x, y) = (model.AddVariable("x", upper: 2, kind: kind), model.AddVariable("y", lower: 0));
        model.AddConstraint("need", x + y >= 3);
        model.Minimize(x + 2 * y);
        return model;
    }
}
