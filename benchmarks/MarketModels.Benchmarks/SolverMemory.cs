using BenchmarkDotNet.Attributes;
using MarketModels.Cli;
using MarketModels.Markets;
using MarketModels.Modeling;

namespace MarketModels.Benchmarks;

/// <summary>The process's resident memory over 10,000 solves of a 30-bus market with a bid whose price changes.</summary>
[OneRun]
public class SolverMemory
{
    private const int Solves = 10_000;

    public static IEnumerable<string> BackEndNames => TimedSolver.Available;

    [ParamsSource(nameof(BackEndNames))]
    public string BackEnd { get; set; } = "";

    [Benchmark]
    public void OneSession()
    {
        var (model, bid) = Market(VariableKind.Continuous);
        using var session = BackEnds.Create(BackEnd).Open(model);
        Repeat(nameof(OneSession), model, bid, () => session.Solve());
    }

    [Benchmark]
    public void SeparateLps() => SolveSeparately(nameof(SeparateLps), VariableKind.Continuous);

    [Benchmark]
    public void SeparateMilps() => SolveSeparately(nameof(SeparateMilps), VariableKind.Integer);

    private static (Model Model, Variable Bid) Market(VariableKind kind)
    {
        var (model, grid) = (new Model(), Cases.Ieee30);
        grid = grid.With(generators: grid.Generators.Select(unit => unit with { Cost = CostCurve.Linear(10 * unit.Number) }));
        var market = model.Add(new DayAheadMarket(grid));
        var bid = model.AddVariable("bid", 0, 60, kind);
        model.AddToLeftSide(market.Balance[grid.Buses[0].Number], -1 * bid);
        return (model, bid);
    }

    private void SolveSeparately(string method, VariableKind kind)
    {
        var ((model, bid), solver) = (Market(kind), BackEnds.Create(BackEnd));
        Repeat(method, model, bid, () => solver.Solve(model));
    }

    private void Repeat(string method, Model model, Variable bid, Func<Solution> solve)
    {
        for (int count = 1; count <= Solves; count++)
        {
            model.SetCost(bid, -(count * 7 % 70));
            if (solve().Status != SolveStatus.Optimal)
                throw new InvalidOperationException($"Solve {count} did not end at an optimum.");
            if (count is not (Solves / 10 or Solves / 2 or Solves))
                continue;
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            Figures.Record(this, $"MB after {count}", $"{Environment.WorkingSet / 1048576.0:F1}", method);
        }
    }
}
