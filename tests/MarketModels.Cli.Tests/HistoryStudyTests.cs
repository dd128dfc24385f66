using System.Text.Json.Nodes;

namespace MarketModels.Cli.Tests;

public sealed class HistoryStudyTests
{
    private const string Turbine = """ "turbine": {"cutIn": 3, "rated": 12, "cutOut": 25, "capacity": 4}""";

    [TestCase("""  "file": ["a.csv", "b.csv"], "column": ["SpotPriceEUR", "DayAheadPriceEUR"] """, null)]
    [TestCase("""  "file": ["a.csv", {"file": "b.csv", "column": "DayAhead"}], "column": "Spot" """, null)]
    [TestCase("""  "file": "*.csv", "column": "SpotPriceEUR" """, "'DayAheadPriceEUR' was read for 'SpotPriceEUR'")]
    public void Files_whose_columns_differ_give_one_series(string keys, string? warning)
    {
        using var study = new SweepStudy();
        File.Delete(study.PathOf("days.csv"));
        study.Write("a.csv", Day("SpotPriceEUR", 1, _ => 4));
        study.Write("b.csv", Day("DayAheadPriceEUR", 2, _ => 4));
        var json = Run(study, keys);

        Assert.That(Warnings(json), warning is null ? Is.Empty : Has.One.Contains(warning));
        Assert.That((double)json["expectedProfit"], Is.EqualTo(24 * SweepStudy.Profit(rival: 1, down: 2)).Within(1e-4));
    }

    [TestCase("kW", 4000, "", "25% of the values are above the capacity of 10 MW")]
    [TestCase("kW", 4000, """, "scale": 0.001""", null)]
    [TestCase("speed (km/h)", 36, "," + Turbine, "is in km/h, but the curve seems to be in m/s. 25% of the speeds")]
    [TestCase("speed (km/h)", 36, """, "scale": 0.27778,""" + Turbine, null)]
    [TestCase("speed", 36, """, "offset": 30,""" + Turbine, "100% of the speeds are above the cut-out")]
    public void A_wrong_unit_is_warned_of(string column, int value, string keys, string? warning)
    {
        using var study = new SweepStudy();
        study.Write("a.csv", Day(column, 1, hour => hour < 6 ? value : 4));

        Assert.That(Warnings(Run(study, $""" "file": "a.csv", "column": "{column}" {keys}""")),
            warning is null ? Is.Empty : Has.One.Contains(warning));
    }

    [Test]
    public void A_sweep_notices_when_other_files_match_a_pattern()
    {
        using var study = new SweepStudy();
        study.Write("wind-1.csv", Day("MW", 1, _ => 4));
        Run(study, """ "file": "wind-*.csv", "column": "MW" """);
        string Sweep() => study.Sweep("--vary", "regulating.down=2").Errors;
        Sweep();
        string before = study.Table();

        Assert.That(Sweep(), Does.Not.Contain("has changed"));
        study.Write("wind-2.csv", Day("MW", 2, _ => 5));
        Assert.That(Sweep(), Does.Contain("wind-*.csv has changed"));
        Assert.That(study.Table(), Is.Not.EqualTo(before));
    }

    [Test]
    public void The_tool_takes_the_same_options()
    {
        using var study = new SweepStudy();
        study.Write("a.csv", Day("Old", 1, _ => 4));
        study.Write("b.csv", Day("New", 2, _ => 6));
        string[] arguments =
            ["history", study.PathOf("a.csv"), study.PathOf("b.csv"), "--column", "Old", "--column", "New", "--json"];
        var json = ToolRun.Of([.. arguments, "--stamps", "end", "--encoding", "latin1"]).Json;

        Assert.That(((int)json["count"], (string)json["first"], (string)json["stamps"]),
            Is.EqualTo((48, "2023-12-31T23:00:00Z", "end")));
        Assert.That(ToolRun.Of([.. arguments, "--stamp", "end"]).Errors, Does.Contain("Did you mean '--stamps'?"));
    }

    private static string Day(string column, int day, Func<int, int> value) =>
        $"TimeUTC,{column}" + string.Concat(Enumerable.Range(0, 24).Select(hour => $"\n2024-01-0{day} {hour}:00,{value(hour)}"));

    private static IEnumerable<string> Warnings(JsonNode json) => json["warnings"].AsArray().Select(warning => (string)warning);

    private static JsonNode Run(SweepStudy study, string keys)
    {
        study.Write("study.json", SweepStudy.Text.Replace("\"scale\": 10", "\"scale\": 1")
            .Replace("\"days.csv\"", $$"""{"history": {"wind": { {{keys}} } }, "days": {"zone": "UTC"} }"""));
        var run = ToolRun.Of("run", study.StudyPath, "--json");
        Assert.That(run.Exit, Is.Zero, run.Errors);
        return run.Json;
    }
}
