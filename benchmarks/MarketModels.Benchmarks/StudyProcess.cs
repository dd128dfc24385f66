using System.Text.Json.Nodes;
using BenchmarkDotNet.Attributes;

namespace MarketModels.Benchmarks;

/// <summary>
/// <c>marketmodels run</c> as a whole process: start-up, reading, solving and printing. A subclass lists its studies in a static
/// property Files, and names the keys of the result that the summary shows.
/// </summary>
public abstract class StudyProcess(params string[] keys)
{
    [ParamsSource("Files")]
    public Input File { get; set; } = null!;

    /// <summary>The command and its flags, without the study.</summary>
    protected virtual string[] Command => ["run"];

    [GlobalSetup]
    public void Prepare() => _ = File.Path;

    [Benchmark]
    public void Run()
    {
        var (output, peak) = ChildProcess.RunTool([.. Command, File.Path, "--json"]);
        var result = JsonNode.Parse(output)!;
        Figures.Record(this, "Peak MB", $"{peak}");
        foreach (string key in keys)
            Figures.Record(this, key, $"{(double)result[key]!:F2}");
    }
}

public class OfferingProcess() : StudyProcess("expectedProfit")
{
    public static IEnumerable<Input> Files => InputKind.Offering.Among(Inputs.FeederWind, Inputs.Wind118, Inputs.Wind2383);
}
