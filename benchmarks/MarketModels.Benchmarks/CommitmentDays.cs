using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;

namespace MarketModels.Benchmarks;

/// <summary>Commits and prices 73 units over 48 hours, to a gap of 0.5%.</summary>
[OneRun]
public class CommitmentDays
{
    public static IEnumerable<Input> Days => InputKind.Commitment.Among(Inputs.CommitmentJune, Inputs.CommitmentJuly);

    [ParamsSource(nameof(Days))]
    public Input Day { get; set; } = null!;

    [GlobalSetup]
    public void Prepare() => _ = Day.Path;

    [Benchmark]
    public void Commit()
    {
        var market = PglibUc.Read(Day.Path);
        var result = market.Clear(new HighsSolver(), options: new() { Gap = 0.005 });
        Figures.Record(this, "Cost", $"{result.Cost:F0}");
        Figures.Record(this, "Bound", $"{result.Bound:F0}");
    }
}
