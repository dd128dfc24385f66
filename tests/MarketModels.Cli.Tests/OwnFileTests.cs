using System.Diagnostics;
using MarketModels.Studies;

namespace MarketModels.Cli.Tests;

/// <summary>Output never costs a user a file, and never ends in a stack trace.</summary>
public sealed class OwnFileTests
{
    private const string Own = """{"format": 1, "version": "2", "kind": "mine"}""";

    [Test]
    public void A_users_own_page_or_result_is_refused_before_the_run(
        [Values("report.html", "result.json")] string name, [Values] bool afterARun)
    {
        using var study = new SweepStudy();
        string[] run = ["run", study.StudyPath, "--out", study.PathOf("out")];
        Directory.CreateDirectory(study.PathOf("out"));
        if (afterARun)
            Assert.That(new[] { ToolRun.Of(run).Exit, ToolRun.Of(run).Exit }, Is.All.Zero);
        study.Write($"out/{name}", Own);

        foreach (ToolRun refused in (ToolRun[])[ToolRun.Of(run), study.Sweep("--vary", "seed=1")])
        {
            Assert.That((refused.Exit, refused.Output), Is.EqualTo((2, "")));
            Assert.That(refused.Errors, Does.Contain(name).And.Contain("choose another folder"));
        }
        if (name == "result.json")
            new Notebook("Notes").Save(study.PathOf("out"));
        Assert.That(File.ReadAllText(study.PathOf($"out/{name}")), Is.EqualTo(Own));
    }

    [Test]
    public void What_the_first_release_wrote_is_replaced()
    {
        string stored = Path.Combine(Repository.Root, "tests/MarketModels.Cli.Tests/Fixtures/Format1");
        using var folder = new ScratchFolder();
        File.Copy(Path.Combine(stored, "sweep/report.html"), folder.PathOf("report.html"));
        foreach (string result in Directory.GetFiles(Path.Combine(stored, "results"))
            .Append(Path.Combine(stored, "sweep/result.json")))
        {
            File.Copy(result, folder.PathOf("result.json"), overwrite: true);
            Assert.That(() => Report.PrepareToSave(folder.Root), Throws.Nothing, result);
        }
    }

    [Test]
    public void A_reduction_replaces_only_an_earlier_one()
    {
        using var folder = new ScratchFolder();
        string table = folder.Write("days.csv", "scenario,period,wind\na,1,0.1\nb,1,0.2\nc,1,0.7\n");
        int Reduce(string kept) => ToolRun.Of("reduce", table, "--to", kept, "--out", folder.Root).Exit;

        Assert.That(new[] { Reduce("2"), Reduce("1") }, Is.All.Zero);
        File.Copy(table, folder.PathOf("scenarios.csv"), overwrite: true);
        Assert.That(Reduce("1"), Is.EqualTo(2));
        Assert.That(File.ReadAllText(folder.PathOf("scenarios.csv")), Is.EqualTo(File.ReadAllText(table)));
    }

    [TestCase("{\"format\": 1, \"ver")]
    [TestCase("{\"kind\": \"sweep\"}")]
    public void A_damaged_plan_names_a_way_out_that_works(string plan)
    {
        using var study = new SweepStudy();
        study.Sweep("--vary", "seed=1");
        study.Write("out/sweep.json", plan);

        Assert.That(study.Sweep("--vary", "seed=1").Errors, Does.Contain("Remove sweep.json and run again"));
        File.Delete(study.PathOf("out/sweep.json"));
        Assert.That((int)study.Sweep("--vary", "seed=1").Json["reused"], Is.EqualTo(1));
    }

    [Test, Platform("Linux")]
    public void A_full_disk_under_standard_output_is_a_plain_error()
    {
        using var tool = Process.Start(
            new ProcessStartInfo("sh", ["-c", "dotnet \"$0\" --help >/dev/full", typeof(Tool).Assembly.Location])
            {
                RedirectStandardError = true,
            });
        string errors = tool.StandardError.ReadToEnd();
        tool.WaitForExit();

        Assert.That((tool.ExitCode, errors.TrimEnd().Split('\n').Length), Is.EqualTo((1, 1)));
        Assert.That(errors, Does.StartWith("error: the output cannot be written."));
    }
}
