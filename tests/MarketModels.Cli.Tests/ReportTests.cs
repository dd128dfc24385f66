using System.Text.Json.Nodes;
using MarketModels.Modeling;
using MarketModels.Studies;

namespace MarketModels.Cli.Tests;

public class ReportTests
{
    private static readonly Chart AnyChart = new Chart("Prices", "x", "y").Point("a", 1, 2);

    private SweepStudy _study;

    private string Out => _study.PathOf("out");

    private IEnumerable<string> Saved => Directory.GetFileSystemEntries(Out).Select(Path.GetFileName);

    [SetUp]
    public void Write() => _study = new();

    [TearDown]
    public void Clean() => _study.Dispose();

    [Test]
    public void A_run_is_saved_and_read_back()
    {
        var run = ToolRun.Of("run", _study.StudyPath, "--json", "--out", Out);
        var saved = SavedResult.Read(Out);

        Assert.That(Saved, Is.SupersetOf(new[] { "result.json", "report.html", "offers.csv" }));
        Assert.That(run.Errors, Does.Contain(Path.Combine(Out, "report.html")));
        Assert.That((saved.Kind, saved.Status, saved.ToJson()), Is.EqualTo(("offering", SolveStatus.Optimal, run.Output.Trim())));
        Assert.That(saved.Figures["expectedProfit"], Is.EqualTo(SweepStudy.Profit(1, 2)).Within(1e-9));
        Assert.That(JsonNode.DeepEquals(JsonNode.Parse(saved.StudyJson), JsonNode.Parse(SweepStudy.Text)));
    }

    [TestCase("""{"format": 2}""", "format 2 is newer")]
    [TestCase(SweepStudy.Text, "'status' is missing")]
    [TestCase("[]", "expected an object")]
    public void Another_file_is_no_saved_result(string text, string message)
    {
        _study.Write("other.json", text);
        Assert.That(() => SavedResult.Read(_study.PathOf("other.json")),
            Throws.TypeOf<InputException>().With.Message.Contain(message));
    }

    [TestCase("clear", "prices-by-bus.svg")]
    [TestCase("powerflow", "voltages-by-bus.svg")]
    public void A_grid_command_saves_its_report(string command, string chart)
    {
        Assert.That(ToolRun.Of(command, "ieee30", "--out", Out).Exit, Is.Zero);
        Assert.That(Saved, Is.SupersetOf(new[] { chart, "most-loaded-lines.svg", "buses.csv", "report.html" }));
        Assert.That(SavedResult.Read(Out).Status, Is.EqualTo(SolveStatus.Optimal));
    }

    [TestCase("days.csv", "this is a file")]
    [TestCase("days.csv/below", "cannot be written")]
    public void A_folder_that_cannot_be_written_is_refused_before_solving(string folder, string message)
    {
        var run = ToolRun.Of("run", _study.StudyPath, "--out", _study.PathOf(folder));
        Assert.That((run.Exit, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Errors, Does.Contain(message));
    }

    [Test]
    public void Charts_are_made_only_to_be_saved_and_a_failure_leaves_the_earlier_report()
    {
        string page = new Notebook("First").Chart(AnyChart).Save(Out), before = File.ReadAllText(page);
        var report = new Report(SolveStatus.Optimal, []) { Summary = ["Done"], MakeCharts = () => throw new IOException() };

        Assert.That((report.ToJson(), report.ToString()), Is.EqualTo(("{}", "Done")));
        Assert.That(() => report.Save(Out), Throws.TypeOf<IOException>());
        Assert.That(File.ReadAllText(page), Is.EqualTo(before));
        Assert.That(Saved, Is.EquivalentTo(new[] { "report.html", "prices.svg" }));
    }

    [Test]
    public void A_report_replaces_its_own_files_and_no_others()
    {
        new Notebook("First").Chart(AnyChart).Table(Names("Kept")).Save(Out);
        _study.Write("out/days.csv", "mine");
        new Notebook("Second").Table(Names("Kept")).Table(Names("Days")).Table(Names("../Days")).Table(Names("NUL")).Save(Out);

        Assert.That(Saved,
            Is.EquivalentTo(new[] { "report.html", "kept.csv", "days.csv", "days-2.csv", "days-3.csv", "item-nul.csv" }));
        Assert.That(File.ReadAllText(_study.PathOf("out/days.csv")), Is.EqualTo("mine"));
    }

    [Test]
    public void A_notebook_keeps_its_order_and_a_users_text_stays_text()
    {
        using var echo = new StringWriter { NewLine = "\n" };
        string page = File.ReadAllText(new Notebook("<b>", echo).Heading("<b>[red]").Text("\u001b[1m<b>")
            .Table(Names("<b>", "<b>")).Chart(AnyChart with { Title = "\"><b>" }).Save(Out));

        Assert.That(page, Does.Not.Contain("<b>").And.Not.Contain("://").And.Match("(?s)<h2>&lt;b&gt;.*<p>.*<table>.*<img"));
        Assert.That(echo.ToString(), Does.StartWith("<b>\n===\n\n<b>[red]\n--------\n\n [1m<b>\n\n<b>\nName"));
    }

    [Test, SetCulture("de-DE")]
    public void Csv_keeps_every_digit_and_disarms_formulas()
    {
        Assert.That(Names("", "=1+1", " -x", "@a,\"b\"", "a;=b", "\t+c").ToCsv(), Is.EqualTo(""""
            Name,'=Value
            '=1+1,-0.123456789
            ' -x,-0.123456789
            "'@a,""b""",-0.123456789
            "a;=b",-0.123456789
            ' +c,-0.123456789

            """".ReplaceLineEndings("\n")));
    }

    [TestCaseSource(typeof(StudyTemplates), nameof(StudyTemplates.Names))]
    public void A_template_is_a_valid_study_and_never_overwrites(string name)
    {
        string path = (string)ToolRun.Of("new", name, Out, "--json").Json["file"];
        Assert.That(Study.Read(path).Path, Is.EqualTo(Path.Combine(Out, "study.json")));

        File.WriteAllText(path, "mine");
        Assert.That(ToolRun.Of("new", name, Out).Errors, Does.Contain("exists already"));
        Assert.That((File.ReadAllText(path), Saved.Count(entry => entry != "made-up")), Is.EqualTo(("mine", 2)));
    }

    [TestCase("wind")]
    [TestCase("vpp")]
    public void An_offering_template_solves(string name)
    {
        var study = Study.Read(StudyTemplates.Write(name, Out),
            new Dictionary<string, string> { ["scenarios.draw.combine"] = "50", ["scenarios.reduce.to"] = "3" });
        var report = study.Run(new Highs.HighsSolver());
        Assert.That((report.Status, report.Warnings.Count), Is.EqualTo((SolveStatus.Optimal, 0)));
    }

    [Test]
    public void Reading_a_study_can_be_cancelled_in_its_reduction() =>
        Assert.That(() => Study.Read(StudyTemplates.Write("wind", Out), null, new CancellationToken(canceled: true)),
            Throws.InstanceOf<OperationCanceledException>());

    private static ResultTable Names(string title, params string[] names) =>
        ResultTable.Of(title, names, ("Name", name => name, null), ("=Value", _ => -0.123456789, "F2"));
}
