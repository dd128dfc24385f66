using System.Text;

namespace MarketModels.Scenarios.Tests;

/// <summary>Encodings, workbooks, and series that are spread over several files.</summary>
public sealed class HistoryFileTests : IDisposable
{
    private static readonly HistoryOptions Utc = new() { Zone = "UTC" };
    private static readonly string TwoDays =
        Path.Combine(Repository.Root, "tests/MarketModels.Scenarios.Tests/Fixtures/two-days.xls");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [TestCase("shift_jis", "約定価格（円）", "約定価格(円)", " ")]
    [TestCase("windows-1251", "Цена", "цена", " ")]
    [TestCase("macintosh", "Price", "Price", "\u00A0")]
    public void Another_encoding_is_noticed_and_can_be_named(string encoding, string header, string typed, string space)
    {
        string text = $"Date;Hours;{header}\n2024-01-13;00{space}-{space}01;4\n2024-01-13;01{space}-{space}02;6\n";
        string path = _folder.Write("h.csv", CodePagesEncodingProvider.Instance.GetEncoding(encoding).GetBytes(text));
        var named = Utc with { Encoding = encoding };

        Assert.That(() =>
            History.Read(path, typed, Utc), Refuses("looks wrongly decoded").And.Message.Contains("option 'encoding'"));
        Assert.That(History.Read(path, typed, named).Mean, Is.EqualTo(5));
        Assert.That(() => History.Read(path, typed, Utc with { Encoding = "utf-8" }), Refuses("no text in the encoding"));
        Assert.That(() => History.Read(path, typed, Utc with { Encoding = "klingon" }), Refuses("there is no encoding"));
        Assert.That(History.Read(_folder.Write("unicode.csv", text), typed, named).Mean, Is.EqualTo(5));
    }

    [Test]
    public void Western_text_raises_no_doubt()
    {
        string text = "time;Área;Dänemark [€/MWh];EÓLICA;Prévision;Größe m³/s;°C\n2024-01-13 00:00;Tromsø;1;1;1;1;1";
        string path = _folder.Write("h.csv", CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes(text));
        var options = Utc with { Filter = new Dictionary<string, string> { ["A\u0301rea"] = "TROMSØ" } };

        Assert.That(History.Read(path, "Da\u0308nemark", options).Warnings, Is.Empty);
    }

    [Test]
    public void Scenario_names_match_across_case_and_form_unless_both_are_whole()
    {
        var set = ScenarioSet.Read(_folder.Write("s.csv",
            "scenario,period,e\u0301ol\na,1,1\na,2,2\nÉté,1,5\nA,1,3\nA,2,4\ne\u0301te\u0301,2,6\n"));

        Assert.That(set.Scenarios.Select(s => (s.Name, set["Éol"][s, 2])),
            Is.EqualTo(new[] { ("a", 2.0), ("Été", 6), ("A", 4) }));
    }

    [Test]
    public void All_sheets_of_an_xls_workbook_join()
    {
        var series = History.Read(TwoDays, "Électricité", Utc with { Sheet = "*" });
        var start = new DateTimeOffset(2024, 1, 1, 0, 0, 0, TimeSpan.Zero);

        Assert.That(series.Observations,
            Is.EqualTo(Enumerable.Range(0, 48).Select(at =>
                new Observation(start.AddHours(at), TimeSpan.FromHours(1), at + 0.125))));
        Assert.That(series.Warnings, Has.One.Contains("sheet 'Notes'"));
        Assert.That(() => History.Read(TwoDays, "Électricité", Utc), Refuses("or give *"));
        Assert.That(() => History.Read(_folder.Write("page.xls", "<html><table>"), "x"), Refuses("web page"));
    }

    [Test]
    public void A_damaged_xls_gives_a_series_or_an_input_error() => Seeded.Check(40, random =>
    {
        byte[] bytes = File.ReadAllBytes(TwoDays);
        for (int edits = 0; edits < 4; edits++)
            bytes[random.Next(1024, bytes.Length)] = (byte)random.Next(256);
        try
        {
            string path = _folder.Write("damaged.xls", random.Next(10) == 0 ? bytes[..random.Next(8, bytes.Length)] : bytes);
            Assert.That(History.Read(path, "Électricité", Utc with { Sheet = "*" }).Observations, Has.Count.InRange(1, 48));
        }
        catch (InputException error)
        {
            Assert.That(error.Place, Does.Contain("damaged.xls"));
        }
    });

    [Test]
    public void Files_join_by_a_pattern_and_under_several_names()
    {
        foreach (string year in (string[])["2023", "2024"])
            Directory.CreateDirectory(_folder.PathOf(year));
        _folder.Write("2023/a.csv", "time,Old\n2023-12-31 23:00,1");
        _folder.Write("2024/B.CSV", "time,New\n2024-01-01 00:00,3");
        _folder.Write("2024/~$B.csv", "locked");
        string pattern = _folder.PathOf("20*/*.csv");

        Assert.That(History.Join([pattern], ["Old", "New"], Utc).Observations.Select(each => each.Value),
            Is.EqualTo(new[] { 1, 3 }));
        Assert.That(() => History.Read(pattern, "Old", Utc), Refuses("give each name"));
        Assert.That(() => History.Read(_folder.PathOf("19*/*.csv"), "Old"), Refuses("no file matches this pattern"));
    }

    private static NUnit.Framework.Constraints.Constraint Refuses(string message) =>
        Throws.TypeOf<InputException>().With.Message.Contains(message);
}
