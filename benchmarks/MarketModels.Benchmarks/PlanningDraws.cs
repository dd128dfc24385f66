using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Benchmarks;

/// <summary>
/// The time for each of a million clearings, on one thread. Region reuse starts from nothing, and gathers the distributions of
/// all prices and both totals. The baseline only reads the cost and the prices, and is timed on 50,000 of the draws.
/// </summary>
public class PlanningDraws
{
    private const int Million = 1_000_000, BaselineDraws = 50_000;

    private readonly HighsSolver _solver = new();
    private readonly List<double[]> _points = [];
    private double _leastSeconds = double.PositiveInfinity;
    private PlanningStudy _study = null!;
    private PlanningPeriod _period = null!;

    /// <summary>The first two have quadratic costs. The last has linear costs and line limits.</summary>
    [Params("eight-bus", "118 quadratic", "118 linear")]
    public string Case { get; set; } = "";

    [GlobalSetup]
    public void Draw()
    {
        (int Bus, double Mean, double Deviation)[] producers = Case == "eight-bus"
            ? [(2, 13.31, 4.94)]
            : [(17, 200, 75), (37, 200, 75), (96, 200, 75)];
        (int Bus, double Mean, double Deviation)[] customers =
            Case == "eight-bus" ? [(8, 14.9, 0.98)] : [(59, 277, 28), (90, 163, 16)];
        var sets = producers.Concat(customers).Select(each => new Sampler { Seed = each.Bus }
            .Draw(1000, [new($"bus {each.Bus}", [Distribution.Normal(each.Mean, each.Deviation, lower: 0)])]));
        var grid = Cases.Find(Case)
            ?? Matpower.Read((Case == "118 linear" ? Inputs.Grid118Linear : Inputs.Grid118Quadratic).Path);
        _study = new(grid, new(sets),
        [
            .. producers.Select(each => new UncertainProducer($"wind {each.Bus}", each.Bus, $"bus {each.Bus}")),
            .. customers.Select(each =>
                new UncertainCustomer($"load {each.Bus}", each.Bus, $"bus {each.Bus}") { ReplacesCaseLoad = true }),
        ]);

        // Runs of neighbouring draws, so that the solver's warm start gains from their order as region reuse does.
        _period = new(new(_study), 1);
        var draws = _period.StartDraws();
        const int Run = 100;
        for (int draw = 0; draw < Million; draw++)
        {
            draws.Next();
            if (draw % (Run * Million / BaselineDraws) < Run)
                _points.Add([.. draws.Point]);
        }
    }

    [Benchmark(Baseline = true, OperationsPerInvoke = BaselineDraws)]
    public double WarmSolverCalls()
    {
        var start = Environment.CpuUsage.TotalTime;
        using var session = new ClearingSession(_period.Market.Market, _solver);
        var request = new SolveRequest(new() { Threads = 1 });
        double sum = 0;
        foreach (double[] point in _points)
        {
            session.Grid.SetWithdrawals(_period.Market.WithdrawalsAt(session.Trades, point));
            if (session.Solve(request) is { Status: SolveStatus.Optimal } solution)
                sum += solution.Objective + session.Grid.Prices(solution)[0];
        }
        Figures.Record(this, "CPU for a million", $"{LeastSeconds(start) * Million / BaselineDraws:F1} s, scaled");
        return sum;
    }

    [Benchmark(OperationsPerInvoke = Million)]
    public double RegionReuse()
    {
        var start = Environment.CpuUsage.TotalTime;
        var draws = _study.Simulate(_solver);
        Figures.Record(this, "CPU for a million", $"{LeastSeconds(start):F3} s");
        Figures.Record(this, "Regions", $"{draws.Regions}");
        Figures.Record(this, "Solver calls", $"{draws.SolverCalls}");
        Figures.Record(this, "Infeasible", $"{draws.InfeasibleDraws}");
        return draws.Tcp.Mean;
    }

    // The least processor time of the runs so far, which other work on the machine hardly disturbs.
    private double LeastSeconds(TimeSpan start) =>
        _leastSeconds = Math.Min(_leastSeconds, (Environment.CpuUsage.TotalTime - start).TotalSeconds);
}
