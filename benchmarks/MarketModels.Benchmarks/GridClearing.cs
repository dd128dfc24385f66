using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;

namespace MarketModels.Benchmarks;

/// <summary>Clears large grids, from the grid in memory to the prices.</summary>
[WarmupCount(0), IterationCount(2)]
public class GridClearing
{
    private static readonly HighsSolver Solver = new();

    private Grid _grid = null!;

    public static IEnumerable<Input> Cases => InputKind.Networks.Among(
        Inputs.Grid2000Quadratic, Inputs.Grid10000Quadratic, Inputs.Grid2383Linear, Inputs.Grid6515Linear)
        .Concat(Inputs.CongestedGrids);

    [ParamsSource(nameof(Cases))]
    public Input Case { get; set; } = null!;

    [GlobalSetup(Target = nameof(AnglesStraightToHighs))]
    public void Read() => _grid = Matpower.Read(Case.Path);

    [GlobalSetup(Target = nameof(Lazy))]
    public void ReadAndRunTool()
    {
        Read();
        var clock = System.Diagnostics.Stopwatch.StartNew();
        long peak = ChildProcess.RunTool("clear", Case.Path, "--json").PeakMegabytes;
        Figures.Record(this, "Whole command", $"{clock.Elapsed.TotalSeconds:F2} s, {peak} MB", nameof(Lazy));
    }

    /// <summary>
    /// Every angle and every line, and HiGHS's own QP solver, with no reformulation or check. It is stopped after 20 s.
    /// </summary>
    [Benchmark(Baseline = true)]
    public void AnglesStraightToHighs()
    {
        var model = new Model();
        model.Add(new DayAheadMarket(_grid));
        using var engine = Solver.CreateEngine(model.Problem);
        var outcome = engine.Solve(new(new() { TimeLimit = TimeSpan.FromSeconds(20) }));
        if (outcome.Status == SolveStatus.Optimal)
            Figures.Record(this, "Cost", $"{model.Problem.ObjectiveAt(outcome.Values):F2}");
        else
            Figures.Record(this, "Cost", $"{outcome.Status}");
    }

    [Benchmark]
    public void Lazy() => Figures.Record(this, "Cost", $"{new DayAheadMarket(_grid).Clear(Solver).Cost:F2}");
}
