namespace MarketModels.Cli.Tests;

internal sealed class SolveCommandTests
{
    // Coal runs at its limit of 100 and gas makes up the rest: 20 × 100 + 50 × 30.
    private const string Dispatch = """
        Minimize
         cost: 20 coal + 50 gas + 90 oil
        Subject To
         demand: coal + gas + oil = 130
        Bounds
         coal <= 100
         gas <= 80
         oil <= 10
        End
        """;

    [Test]
    public void Json_has_the_result_and_every_value([Values("highs", "scip")] string solver)
    {
        var run = Solve(Dispatch, "--json", "--solver", solver);
        Assert.That((run.Exit, run.Errors), Is.EqualTo((0, "")));
        Assert.That(((string)run.Json["status"], (string)run.Json["solver"]), Is.EqualTo(("optimal", solver)));
        Assert.That(
            new[] { run.Json["objective"], run.Json["bound"], run.Json["gap"] }.Select(node => (double)node),
            Is.EqualTo(new[] { 3500.0, 3500, 0 }).Within(1e-9));
        Assert.That((double)run.Json["seconds"], Is.Positive);
        Assert.That(run.Json["values"].ToJsonString(), Is.EqualTo("""{"coal":100,"gas":30,"oil":0}"""));
    }

    [Test, SetCulture("de-DE")]
    public void Text_lists_the_variables_that_are_not_zero() =>
        Assert.That(
            Solve(Dispatch.Replace("130", "130.25")).Output,
            Does.Contain("Objective  3512.5").And.Match(@"gas +30\.25").And.Not.Contain("oil"));

    [TestCase("= 130", "= 200", "infeasible")]
    [TestCase("90 oil", "90 oil - spill", "unbounded")]
    public void No_solution_is_exit_code_3(string text, string replacement, string status)
    {
        var run = Solve(Dispatch.Replace(text, replacement), "--json");
        Assert.That((run.Exit, (string)run.Json["status"], run.Json["objective"]), Is.EqualTo((3, status, (object)null)));
    }

    [Test]
    public void The_conflict_of_an_infeasible_model_is_listed_on_request()
    {
        string model = Dispatch.Replace("= 130", "= 200");
        var conflict = Solve(model, "--json", "--conflict").Json["conflict"];
        Assert.That((string)conflict["status"], Is.EqualTo("irreducible"));
        Assert.That(
            conflict["members"].AsArray().Select(member => $"{member["kind"]} {member["name"]}"),
            Is.EqualTo(new[] { "constraint demand", "upperBound coal", "upperBound gas", "upperBound oil" }));
        Assert.That(Solve(model, "--conflict").Output, Does.Contain("\n  gas ≤ 80"));
        Assert.That(Solve(model).Output, Does.Contain("--conflict").And.Not.Contain("gas"));
        Assert.That(Solve(Dispatch, "--json", "--conflict").Json["conflict"], Is.Null);
    }

    [Test]
    public void A_malformed_file_is_exit_code_2_with_its_line()
    {
        var run = Solve(Dispatch.Replace("<= 80", "<= eighty"), "--json");
        Assert.That((run.Exit, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Errors, Does.Contain("model.lp, line 7: found 'eighty'; expected a number."));
    }

    [Test]
    public void Warnings_go_to_standard_error() =>
        Assert.That(Solve(Dispatch.Replace("oil <=", "oel <="), "--json").Errors,
            Does.StartWith("warning: ").And.Contain("'oel'"));

    // The dearest way uses all oil and gas: 90 × 10 + 50 × 80 + 20 × 40.
    [TestCase("Minimize", "max", 5700)]
    [TestCase("Maximize", "MIN", 3500)]
    public void The_sense_flag_wins_over_the_file(string inFile, string flag, double objective) => Assert.That(
        (double)Solve(Dispatch.Replace("Minimize", inFile), "--json", "--sense", flag).Json["objective"], Is.EqualTo(objective));

    [Test]
    public void A_comment_on_the_sense_points_to_the_flag_until_it_is_given()
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("m.mps", "*SENSE:Maximize\nROWS\n N c\nCOLUMNS\n p c 30\nBOUNDS\n UP B p 60\nENDATA");
        Assert.That(ToolRun.Of("solve", path).Errors, Does.Contain("--sense max"));
        var run = ToolRun.Of("solve", path, "--sense", "max", "--json");
        Assert.That(((double)run.Json["objective"], run.Errors), Is.EqualTo((1800, "")));
        Assert.That(ToolRun.Of("solve", path, "--sense", "up").Exit, Is.EqualTo(2));
    }

    [TestCase("highs", "SCIP")]
    [TestCase("scip", "HiGHS")]
    public void A_search_is_confirmed_by_the_other_solver(string solver, string other)
    {
        var run = Solve(Dispatch.Replace("End", "Generals\n gas\nEnd"), "--solver", solver, "--confirm", "--verbose", "--json");
        Assert.That((run.Exit, (double)run.Json["objective"]), Is.EqualTo((0, 3500)));
        Assert.That(run.Errors, Does.Contain($"Confirming with {other}."));
    }

    [Test]
    public void A_mistyped_option_is_not_repeated_beyond_its_name() =>
        Assert.That(Solve(Dispatch, "--option", "WLSSecret:4f9c").Errors, Does.Contain("WLSSecret").And.Not.Contain("4f9c"));

    private static ToolRun Solve(string model, params string[] flags)
    {
        using var folder = new ScratchFolder();
        return ToolRun.Of(["solve", folder.Write("model.lp", model), .. flags]);
    }
}
