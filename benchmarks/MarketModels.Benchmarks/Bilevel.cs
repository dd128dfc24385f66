using BenchmarkDotNet.Attributes;
using MarketModels.Cli;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Benchmarks;

/// <summary>One hour of the feeder study by both methods. A KKT solve is stopped after a minute.</summary>
[OneRun]
public class KktAgainstCurves
{
    private const int Hour = 12;

    private OfferingStudy _study = null!;
    private double _profit;

    [Params(3, 5, 10, 20)]
    public int Scenarios { get; set; }

    public static IEnumerable<string> Solvers => TimedSolver.Available;

    [ParamsSource(nameof(Solvers))]
    public string Solver { get; set; } = "";

    [GlobalSetup]
    public void TakeOneHour()
    {
        var whole = Inputs.FeederWind.ReadOffering();
        var hour = ScenarioSet.EquallyLikely(Scenarios, periods: 1).FilledFrom(whole.Scenarios, firstPeriod: Hour);
        _study = whole with { Scenarios = hour };
        _profit = Curves();
    }

    [Benchmark(Baseline = true)]
    public double Curves() => _study.Solve(BackEnds.Create(Solver)).ExpectedProfit;

    [Benchmark]
    public void Kkt()
    {
        var result = (_study with { Method = OfferingMethod.Kkt }).Solve(
            BackEnds.Create(Solver), new() { TimeLimit = TimeSpan.FromMinutes(1) });
        double shortfall = 1 - (result.IsComplete ? result.ExpectedProfit : 0) / _profit;
        if (shortfall < -1e-6 || (result.Status == SolveStatus.Optimal && shortfall > 1e-5))
            throw new InvalidOperationException($"The methods disagree: {result.ExpectedProfit} against {_profit}.");
        Figures.Record(this, "Status", $"{result.Status}, {Math.Abs(shortfall):P2} short");
    }
}

/// <summary>The KKT form and the linear revenue of one follower whose rows are all joined in one block.</summary>
public class KktDerivation
{
    private readonly BilevelModel _small = Chain(10_000), _large = Chain(100_000);

    [Benchmark(Baseline = true)]
    public Model Rows10000() => _small.ToKkt().WithLinearRevenue().Model;

    [Benchmark]
    public Model Rows100000() => _large.ToKkt().WithLinearRevenue().Model;

    private static BilevelModel Chain(int buses)
    {
        var game = new BilevelModel();
        var (market, all) = (game.AddFollower("market"), Set.Range("n", 1, buses));
        var (price, q) = (game.Leader.AddVariable("α", 0, 100), market.AddVariable("q", 0, 5));
        var output = market.AddVariables("p", all, 0, 2);
        var flow = market.AddVariables("f", Set.Range("l", 0, buses), -1, 1);
        var balance = market.AddConstraints("balance", all, n => output[n] + flow[n - 1] - flow[n] == 1);
        market.AddToLeftSide(balance[1], q);
        market.Minimize(price * q + Sum(all, n => (10 + n % 7) * output[n]));
        game.Leader.Maximize(balance[1].Dual * q);
        return game;
    }
}

/// <summary>
/// Cournot firms over 24 hours with ramp limits, building included: as a game with its certificate, and as the potential QP that
/// one would derive by hand.
/// </summary>
[WarmupCount(1), IterationCount(3), EvaluateOverhead(false)]
public class CournotGame
{
    private const double Slope = 0.1;

    private static readonly Set<int> Hours = Set.Range("t", 1, 24);

    private double _noonOutput;

    [Params(10, 100)]
    public int Firms { get; set; }

    public static IEnumerable<string> Solvers => TimedSolver.Available;

    [ParamsSource(nameof(Solvers))]
    public string Solver { get; set; } = "";

    private IEnumerable<int> All => Enumerable.Range(0, Firms);

    [GlobalSetup]
    public void SolveByHand() => _noonOutput = PotentialByHand();

    [Benchmark(Baseline = true)]
    public double PotentialByHand()
    {
        var model = new Model();
        var (q, total) = (All.Select(_ => AddOutput(model)).ToArray(), model.AddVariables("Q", Hours));
        model.AddConstraints("total", Hours, t => total[t] == Sum(q, own => own[t]));
        model.Maximize(Sum(Hours, t =>
            Sum(All, f => (Margin(f, t) - Slope / 2 * q[f][t]) * q[f][t]) - Slope / 2 * total[t] * total[t]));
        return BackEnds.Create(Solver).Solve(model).Value(total[12]);
    }

    [Benchmark]
    public void Game()
    {
        var game = new BilevelModel();
        var q = All.Select(f => AddOutput(game.AddFollower($"firm {f}"))).ToArray();
        foreach (int f in All)
            game.Followers[f].Maximize(Sum(Hours, t => (Margin(f, t) - Slope * Sum(q, own => own[t])) * q[f][t]));
        double noonOutput = BackEnds.Create(Solver).Solve(game).Value(Sum(q, own => own[12]));
        if (Math.Abs(noonOutput - _noonOutput) > 1e-6 * _noonOutput)
            throw new InvalidOperationException($"The game and its potential disagree: {noonOutput} against {_noonOutput}.");
    }

    // The price at no output, less the firm's cost.
    private double Margin(int firm, int hour) => 110 - 40 * Math.Cos(hour * Math.PI / 12) - (15 + 30.0 * firm / Firms);

    private VariableFamily<int> AddOutput(Model model)
    {
        var (output, ramp) = (model.AddVariables("q", Hours, 0, 1500.0 / Firms), 80.0 / Firms);
        model.AddConstraints("ramp", Set.Range("t", 2, 24), t => -ramp <= output[t] - output[t - 1] <= ramp);
        return output;
    }
}
