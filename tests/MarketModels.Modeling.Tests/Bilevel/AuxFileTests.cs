namespace MarketModels.Modeling.Tests;

public class AuxFileTests
{
    // The follower keeps y down to x, so the leader's wish for a high y is met only up to x = 2. Alone, the model gives −10.
    private const string Lp = "Minimize\n obj: 0 x - y\nSubject To\n cap: x <= 2\n floor: y - x >= 0\nBounds\n y <= 10\nEnd\n";
    private const string ByName =
        "@NUMVARS\n1\n@NUMCONSTRS\n1\n@VARSBEGIN\ny 1\n@VARSEND\n@CONSTRSBEGIN\nfloor\n@CONSTRSEND\n@NAME\na title\n@LP\nm.lp\n";
    private const string ByIndex = "N 1\nM 1\nLC 1\nLR 1\nLO -1\nOS -1\n";

    [TestCase(ByName, -2)]
    [TestCase(ByIndex, -2)]
    [TestCase("N 1\nM 1\nLC y\nLR floor\nLO 1\nOS 1\n", -2)]
    [TestCase("N 1\nM 1\n@VARSBEGIN\ny 1\n@CONSTSBEGIN\nfloor\n", -2)]
    [TestCase(ByName + "@OBJSENSE\nMAX\n", -10)]
    public void Every_form_marks_the_follower(string aux, double optimum) =>
        Assert.That(new HighsSolver().Solve(Read(aux)).Objective, Is.EqualTo(optimum).Within(1e-7));

    [TestCase(ByName, "floor", "flor", "line 9: the model has no row 'flor'. Did you mean 'floor'?")]
    [TestCase(ByName, "y 1", "y", "line 6")]
    [TestCase(ByName, "y 1", "y nan", "line 6")]
    [TestCase(ByName, "y 1", "y 1\ny 2", "line 7: the variable y is listed twice")]
    [TestCase(ByName, "floor\n", "", "ends after 0 rows, but says that there are 1")]
    [TestCase(ByIndex, "LC 1", "LC 2", "line 3: found '2'; expected a column from 0 to 1")]
    [TestCase(ByIndex, "LO -1\n", "", "0 objective coefficients")]
    [TestCase(ByIndex, "OS -1", "OS 0", "line 6")]
    [TestCase(ByIndex, "OS", "SO", "line 6: 'SO' is not a keyword")]
    [TestCase(ByIndex, "LR 1", "LR flor", "line 4: the model has no row 'flor'")]
    [TestCase(ByIndex, "LC 1", "LC 2\nIC 1\nIB 1", "line 4: this is an interdiction problem")]
    public void A_bad_file_is_refused_with_its_line(string aux, string good, string bad, string message) =>
        Assert.That(() => Read(aux.Replace(good, bad)), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [TestCase("cap:", "floor:", "several rows 'floor'")]
    [TestCase("End", "Semis\n y\nEnd", "y is semi-continuous")]
    public void What_a_follower_cannot_be_given_is_refused(string text, string replacement, string message) => Assert.That(
        () => Read(ByName, Lp.Replace(text, replacement)), Throws.TypeOf<InputException>().With.Message.Contains(message));

    [Test]
    public void A_damaged_file_throws_nothing_but_an_input_error() => Seeded.Check(1000, random =>
    {
        string text = random.Next(2) == 0 ? ByName : ByIndex;
        int at = random.Next(text.Length);
        string damaged = text[..at] + "\n @-9y"[random.Next(6)] + text[Math.Min(text.Length, at + random.Next(12))..];
        try
        {
            Assert.That(Read(damaged).Followers, Has.Count.EqualTo(1));
        }
        catch (InputException error)
        {
            Assert.That(error.Place, Does.StartWith("m.aux, line "));
        }
    });

    private static BilevelModel Read(string aux, string lp = Lp)
    {
        var file = ModelFile.Parse(lp, "m.lp");
        return BilevelFile.Split(file.Model, new AuxFile(aux, "m.aux", file));
    }
}
