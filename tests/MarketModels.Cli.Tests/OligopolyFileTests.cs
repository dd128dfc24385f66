using System.Text.Json.Nodes;
using MarketModels.Markets;
using MarketModels.Studies;

namespace MarketModels.Cli.Tests;

public sealed class OligopolyFileTests : IDisposable
{
    private const string Linear = """
        {
          "format": 1, "kind": "oligopoly", "scenarios": "days.csv", "balancing": false, "rounds": {"tolerance": 1e-7},
          "companies": [
            {"name": "G1", "maxOutput": 2000, "mustRun": true, "cost": {"linear": 10, "quadratic": 0.01}},
            {"name": "G2", "maxOutput": 2000, "mustRun": true, "cost": {"linear": 12, "quadratic": 0.0175}},
            {"name": "G3", "maxOutput": 2000, "mustRun": true, "cost": {"linear": 15, "quadratic": 0.025}},
            {"name": "G4", "maxOutput": 2000, "mustRun": true, "cost": {"linear": 18, "quadratic": 0.04}}
          ],
          "retailers": [{"name": "all", "demand": "load", "demandSlope": 10}]
        }
        """;

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Test]
    public void A_study_file_reaches_the_closed_form()
    {
        var run = Run(Linear);
        Assert.That((run.Exit, (string)run.Json["status"], (string)run.Json["end"]), Is.EqualTo((0, "optimal", "settled")));
        Assert.That((double)run.Json["periods"][0]["dayAheadPrice"], Is.EqualTo(29.5422).Within(5e-5));
        Assert.That(1 / (double)run.Json["agents"][0]["bids"][0]["slope"], Is.EqualTo(26.3272).Within(5e-5));
    }

    // Against offers at cost, G1 is a monopolist on q = s·(p₀ − p).
    [Test]
    public void One_company_may_play_best_responses_while_the_others_offer_their_cost()
    {
        var run = Run(Linear.Replace("\"balancing\"", "\"conduct\": 0, \"balancing\"")
            .Replace("\"name\": \"G1\",", "\"name\": \"G1\", \"rule\": \"bestResponse\","));

        double s = 10 + 1 / 0.035 + 1 / 0.05 + 1 / 0.08, p0 = (1500 + 12 / 0.035 + 15 / 0.05 + 18 / 0.08) / s;
        double sold = (p0 - 10) / (2 / s + 0.02), price = p0 - sold / s;
        var (first, second) = (run.Json["agents"][0]["marketPower"], run.Json["agents"][1]["marketPower"]);
        Assert.That((double)run.Json["dayAheadPrice"], Is.EqualTo(price).Within(1e-4));
        Assert.That((double)first["meanLernerIndex"], Is.EqualTo(sold / s / price).Within(1e-5));
        Assert.That((double)first["bestResponse"]["gain"], Is.Zero.Within(1e-4));
        Assert.That((double)second["bestResponse"]["gain"], Is.GreaterThan(10));
        Assert.That((double)second["bestResponse"]["balancingIncome"], Is.Zero);
        Assert.That((run.Exit, (bool)run.Json["equilibrium"], (bool)first["pivotal"]), Is.EqualTo((0, false, false)));
        Assert.That(run.Json["warnings"].ToJsonString(), Does.Contain("not an equilibrium"));
    }

    [Test]
    public void A_run_that_does_not_settle_gives_its_range()
    {
        var json = Run(Linear.Replace("\"tolerance\": 1e-7", "\"limit\": 3")).Json;

        Assert.That((int)json["range"]["firstRound"], Is.EqualTo(2));
        Assert.That((double)json["range"]["dayAheadPrice"]["lowest"], Is.EqualTo((double)json["rounds"][2]["dayAheadPrice"]));
        Assert.That((double)json["agents"][0]["profitRange"]["highest"], Is.EqualTo((double)json["agents"][0]["expectedProfit"]));
        Assert.That((double)json["leastDeviationGain"], Is.Positive.And.AtMost((double)json["largestDeviationGain"]));
    }

    [TestCase("\"tolerance\": 1e-7", "\"limit\": 2", 4, "iterationLimit", "roundLimit")]
    [TestCase("\"name\": \"G2\",", "\"minDownTime\": 2, \"initialHours\": 0,", 3, "infeasible", "agentInfeasible")]
    public void A_run_that_does_not_settle_has_its_own_exit_code(string old, string changed, int exit, string status, string end)
    {
        var run = Run(Linear.Replace(old, changed));
        Assert.That((run.Exit, (string)run.Json["status"], (string)run.Json["end"]), Is.EqualTo((exit, status, end)));
    }

    [TestCase("demandSlope", "demandSlop", "retailers[0].demandSlop: there is no such key")]
    [TestCase("\"tolerance\": 1e-7", "\"damping\": 1", "rounds.damping: it is 1")]
    [TestCase("\"balancing\": false", "\"security\": {}", "security: this key needs a 'network'")]
    [TestCase("\"balancing\": false", "\"conduct\": 2", "conduct: found 2")]
    [TestCase("\"balancing\": false", "\"intraday\": {\"reveal\": [\"lod\"]}", "intraday.reveal")]
    [TestCase("\"load\"", "\"lod\"", "retailer 'all', demand: there is no series 'lod'")]
    [TestCase("\"balancing\": false", "\"rule\": \"best\"", "rule: found 'best'")]
    [TestCase("\"balancing\": false", "\"rule\": \"bestResponse\", \"conduct\": 0.5", "conduct: found 0.5")]
    [TestCase("0.04", "-0.04", "unit 'G4'")]
    public void An_error_names_its_place(string old, string changed, string message)
    {
        var run = Run(Linear.Replace(old, changed));
        Assert.That(run.Exit, Is.EqualTo(2));
        Assert.That(run.Errors, Does.Contain("study.json").And.Contain(message));
    }

    [Test]
    public void The_template_settles_with_balanced_books_and_a_report()
    {
        var study = Study.Read(StudyTemplates.Write("oligopoly", _folder.PathOf("new")), new Dictionary<string, string>
        {
            ["scenarios.draw.count"] = "50",
            ["scenarios.reduce.to"] = "3",
            ["deviations"] = "[]",
        });
        var report = study.Run(new Highs.HighsSolver());
        var json = JsonNode.Parse(report.ToJson());

        double income = json["agents"].AsArray().Sum(agent => (double)agent["expectedProfit"] + (double)agent["ownCost"]);
        Assert.That((string)json["end"], Is.EqualTo("settled"));
        Assert.That(income + (double)json["operator"]["balance"], Is.Zero.Within(1e-4));
        Assert.That(((OligopolyFile)study).Oligopoly.Agents.OfType<WindProducer>().Single().RiskWeight, Is.EqualTo(0.2));
        Assert.That(File.ReadAllText(report.Save(_folder.PathOf("out"))), Does.Contain("Convergence").And.Contain("Trades of"));
    }

    private ToolRun Run(string study)
    {
        _folder.Write("days.csv", "scenario,period,load\nonly,1,1500\n");
        return ToolRun.Of("run", _folder.Write("study.json", study), "--json");
    }
}
