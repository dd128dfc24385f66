namespace MarketModels.Modeling.Tests;

public class ConfirmationTests
{
    // SCIP's answer, and that of HiGHS's own test of this file.
    private const double TrueOptimum = -26770.807549;

    [Test]
    public void HiGHS_finds_the_optimum_that_its_restarts_cut_off([Values(0, 3, 4)] int seed) =>
        Assert.That(new HighsSolver().Solve(Cornered(), new() { Seed = seed }).Objective, Is.EqualTo(TrueOptimum).Within(0.03));

    [Test]
    public void SCIP_refutes_the_false_optimum_of_HiGHS()
    {
        var raw = new Dictionary<string, string> { ["mip_allow_restart"] = "true" };
        var solution = new HighsSolver().Solve(Cornered(), new() { Raw = raw, ConfirmWith = new ScipSolver() });
        Assert.That(solution.Objective, Is.EqualTo(TrueOptimum).Within(0.03));
        Assert.That(solution.Warnings.Single(), Does.StartWith("HiGHS bounds the objective at -26760.").And.Contain("SCIP"));
    }

    [Test]
    public void Right_answers_are_confirmed() => Seeded.Check(25, random =>
    {
        var data = new RandomModel(random, random.Next(1, 6), random.Next(1, 5), VariableKind.Integer);
        var solution = new HighsSolver().Solve(data.Model, new() { ConfirmWith = new ScipSolver() });
        Assert.That(solution.HasValues ? solution.Objective : (double?)null, Is.EqualTo(data.Enumerate()));
        Assert.That(solution.Warnings, Is.Empty);
    });

    [Test]
    public void A_checked_point_wins_over_a_false_claim(
        [Values(SolveStatus.Optimal, SolveStatus.Infeasible)] SolveStatus claim, [Values] bool liesFirst)
    {
        Solver liar = new Scripted(_ => new(claim) { Values = [1], Bound = 1 }), honest = new HighsSolver();
        var solution = (liesFirst ? liar : honest).Solve(UpToThree(), new() { ConfirmWith = liesFirst ? honest : liar });
        Assert.That((solution.Status, solution.Objective, solution.Bound), Is.EqualTo((SolveStatus.Optimal, 3, 3)));
        Assert.That(solution.Warnings.Single(), Does.StartWith("scripted ").And.Contain("not confirmed"));
    }

    [Test]
    public void A_second_search_that_is_cut_short_confirms_only_its_own_bound()
    {
        var second = new Scripted(_ => new(SolveStatus.TimeLimit) { Bound = 3.4 });
        var solution = new HighsSolver().Solve(UpToThree(), new() { ConfirmWith = second });
        Assert.That((solution.Status, solution.Objective, solution.Bound), Is.EqualTo((SolveStatus.TimeLimit, 3, 3.4)));
    }

    private static Model Cornered() => ModelFile.Read(Repository.ReferenceData("models/issue-2173.mps")).Model;

    private static Model UpToThree()
    {
        var model = new Model();
        model.Maximize(model.AddVariable("n", 0, 3.5, VariableKind.Integer));
        return model;
    }
}
