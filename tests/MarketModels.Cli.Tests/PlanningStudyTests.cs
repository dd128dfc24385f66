using MarketModels.Highs;
using MarketModels.Studies;

namespace MarketModels.Cli.Tests;

public class PlanningStudyTests
{
    private const string Text = """
        {
          "format": 1, "kind": "planning", "network": "eight-bus", "scenarios": ["wind.csv", "load.csv"],
          "producers": [{"name": "wind", "bus": 2, "output": "wind"}],
          "customers": [{"name": "works", "bus": 8, "load": "load", "replacesCaseLoad": true}],
          "search": {"restarts": 4, "generations": 20}, "confidence": 0.9
        }
        """;

    private const string Last = "\"confidence\": 0.9";
    private const string Three = """
        "viewpoints": [{"tcp": 1, "tcc": 0}, {"tcp": 0, "tcc": 1}, {"tcp": 0.5, "tcc": 0.5}]
        """;

    private ScratchFolder _folder;

    [SetUp]
    public void WriteInputs()
    {
        _folder = new();
        _folder.Write("wind.csv", "scenario,probability,period,wind\ncalm,0.4,1,0\nfresh,0.4,1,12\ngale,0.2,1,40\n");
        _folder.Write("load.csv", "scenario,period,load\nusual,1,15\n");
        _folder.Write("empty.csv", "time,MW\n");
    }

    [TearDown]
    public void Clean() => _folder.Dispose();

    [Test, SetCulture("de-DE")]
    public void A_study_gives_the_papers_two_cases_and_counts_the_gale_apart()
    {
        var run = Run(Text, "--json", "--out", _folder.PathOf("out"));

        var draws = run.Json["periods"][0]["monteCarlo"];
        Assert.That((run.Exit, (string)run.Json["status"], (int)draws["infeasibleDraws"]), Is.EqualTo((0, "optimal", 1)));
        Assert.That((double)draws["tcp"]["mean"], Is.EqualTo((1927.07 + 1363.05) / 2).Within(0.01));
        Assert.That(((double)draws["tcc"]["atLeast"], (double)draws["tcc"]["atMost"]),
            Is.EqualTo((2160.41, 2527.49)).Within(0.01));
        Assert.That(run.Errors, Does.Contain("probability reaches 20%"));
        Assert.That(File.ReadAllText(_folder.PathOf("out/report.html")), Does.Contain("Exceedance of the totals"));
    }

    [Test]
    public void History_is_drawn_and_reduced_for_each_hour()
    {
        var hours = Enumerable.Range(0, 24 * 30).Select(hour => FormattableString.Invariant(
            $"{new DateTime(2024, 1, 1).AddHours(hour):s}Z,{hour % 24 / 4 + hour / 24 % 10}\n"));
        _folder.Write("history.csv", "time,MW\n" + string.Concat(hours));
        string text = Text.Replace("[\"wind.csv\", \"load.csv\"]", """
            {"history": {"wind": {"file": "history.csv", "column": "MW"}}, "days": {"zone": "UTC"},
             "draw": {"count": 200, "method": "latinHypercube"}, "reduce": {"to": 5, "method": "rbf"}}, "periods": [1, 24]
            """).Replace("\"load\": \"load\"", "\"load\": 15");

        var periods = Run(text, "--json", "--out", _folder.PathOf("out")).Json["periods"].AsArray();

        Assert.That(periods.Select(period => (int)period["monteCarlo"]["draws"]), Is.EqualTo(new[] { 5, 5 }));
        Assert.That(periods.Select(period => (double)period["schedules"][0]["mean"]), Is.EqualTo(new[] { 4.5, 9.5 }).Within(1));
    }

    [Test]
    public void The_template_clears_a_million_draws_with_a_few_solver_calls()
    {
        var study = (PlanningFile)Study.Read(StudyTemplates.Write("planning", _folder.PathOf("new")));

        var draws = study.Planning.Simulate(new HighsSolver());

        Assert.That(draws.Draws, Is.EqualTo(1_000_000));
        Assert.That(draws.SolverCalls, Is.InRange(2, 30));
    }

    [Test]
    public void The_templates_plan_leaves_the_sellers_worse_off()
    {
        var run = ToolRun.Of(["run", StudyTemplates.Write("planning", _folder.PathOf("new")), "--json"]);

        Assert.That(run.Errors, Does.Contain("leave the sellers worse off").And.Not.Contain("buyers"));
    }

    [Test]
    public void Below_16_MW_the_index_is_a_plateau_that_holds_the_papers_schedule()
    {
        // With a spot price of the highest bus price, a MW that is scheduled saves what it would have earned there.
        string text = Text.Replace("\"bus\": 2", "\"bus\": 2, \"maxSchedule\": 15.8")
            .Replace(Last, "\"spot\": {\"factor\": 1, \"rule\": \"expected\"}, \"nearBestShare\": 0.02");

        var period = Run(text, "--json").Json["periods"][0];

        var range = period["schedules"][0]["nearBest"];
        Assert.That((double)range["min"], Is.InRange(0.5, 2.4));
        Assert.That((double)range["max"], Is.EqualTo(15.8));
        Assert.That(((double)period["withoutProducers"]["profit"], (double)period["withoutProducers"]["tcc"]),
            Is.EqualTo((-76.25, 2528.04)).Within(0.6), "the paper's Tables 4 and 5");
    }

    [Test]
    public void Inconsistent_comparisons_get_a_warning_with_their_ratio()
    {
        var run = Run(Text.Replace(Last, $$"""
            "index": { {{Three}}, "comparisons": [[1, 4, "1/4"], ["1/4", 1, 4], [4, 0.25, 1]] }
            """), "--json");

        Assert.That(run.Exit, Is.Zero);
        Assert.That(run.Errors, Does.Contain("consistency ratio is 1.940"));
        Assert.That((double)run.Json["tcpWeight"], Is.EqualTo(0.5).Within(1e-12));
    }

    [TestCase(Last, "\"index\": {\"weights\": [1.2, -0.2]}", "index.weights[1]: it is -0.2; expected a number from 0")]
    [TestCase(Last, "\"index\": {\"weights\": [0, 0]}", "index.weights: neither TCP nor TCC has any weight")]
    [TestCase(Last, "\"index\": {\"weights\": [1], \"viewpoints\": [{\"tcp\": -1, \"tcc\": 1}]}", "viewpoints[0].tcp: it is -1")]
    [TestCase(Last, "\"index\": {\"weights\": [1, 1], " + Three + "}", "there are 3, but 2 are weighed")]
    [TestCase(Last, "\"index\": {\"comparisons\": [[1, 3], [2, 1]]}", "index.comparisons: the matrix is not reciprocal: row 2")]
    [TestCase(Last, "\"index\": {\"comparisons\": [[1, \"1/0\"], [2, 1]]}", "expected a positive ratio")]
    [TestCase(Last, "\"index\": {\"comparisons\": [[1, 3], [2]]}", "row 2 has 1 entries")]
    [TestCase(Last, "\"index\": {\"comparisons\": [[1]], \"weights\": [1]}", "cannot stand beside 'comparisons'")]
    [TestCase(Last, "\"confidence\": 90", "confidence: it is 90; expected a probability")]
    [TestCase(Last, "\"nearBestShare\": 1", "nearBestShare: it is 1; expected a share from 0 to below 1")]
    [TestCase(Last, "\"nearBestShare\": -0.01", "nearBestShare: it is -0.01")]
    [TestCase(Last, "\"periods\": [2]", "periods: it is 2; expected a period of the scenarios, 1 to 1")]
    [TestCase(Last, "\"priceBuses\": [9]", "priceBuses")]
    [TestCase(Last, "\"spot\": {\"rule\": \"expect\"}", "'expected'")]
    [TestCase("\"restarts\": 4", "\"restarts\": 0", "search.restarts: it is 0")]
    [TestCase("\"wind.csv\"", "{\"history\": {\"wind\": {\"file\": \"empty.csv\", \"column\": \"MW\"}}}", "empty.csv")]
    [TestCase("[\"wind.csv\", \"load.csv\"]", "[]", "scenarios")]
    [TestCase("\"bus\": 2", "\"bus\": 2, \"minSchedule\": 39",
        "period 1: the market clears for no schedule with 'wind' at 39 to 40 MW")]
    [TestCase("\"bus\": 2", "\"bus\": 2, \"minSchedule\": 41", "at least 41 MW and at most 40 MW")]
    [TestCase("\"bus\": 2", "\"bus\": 20", "producer 'wind'")]
    [TestCase("\"output\": \"wind\"", "\"output\": \"wnd\"", "there is no series 'wnd'")]
    [TestCase("\"output\": \"wind\"", "\"output\": 60, \"minSchedule\": 0", "the market clears in none of the draws")]
    [TestCase("\"works\"", "\"wind\"", "this name is used twice")]
    public void Bad_input_gets_an_error_that_names_it(string good, string bad, string expected)
    {
        var run = Run(Text.Replace(good, bad));

        Assert.That((run.Exit, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Errors, Does.Contain("study.json").And.Contain(expected));
    }

    private ToolRun Run(string text, params string[] flags) => ToolRun.Of(["run", _folder.Write("study.json", text), .. flags]);
}
