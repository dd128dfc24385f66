using System.Diagnostics;
using System.Globalization;
using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Modeling;
using static MarketModels.Benchmarks.LiteratureModels;

namespace MarketModels.Benchmarks;

/// <summary>
/// The field's kinds of bilevel model on HiGHS, each solved to its gap in a process of its own. Times are in units of the whole
/// process of the feeder's wind study, and a solve is stopped after 30 of them.
/// </summary>
[OneRun]
public class BilevelAtScale
{
    private const double MostUnits = 30;

    private static readonly Dictionary<string, (Func<BilevelModel> Build, double Gap)> Models = new()
    {
        ["6 congested buses"] = (() => Offers(new(6, 4, tightLines: 1)), 0.001),
        ["24 free buses"] = (() => Offers(new(24, 7)), 0.001),
        ["24 congested buses"] = (() => Offers(new(24, 7, tightLines: 1)), 0.001),
        ["Two markets, 24 x 10"] = (() => TwoMarkets(10), 0.001),
        ["6 buses, 24 x 2"] = (() => Offers(new(6, 4), scenarios: 2), 0.032),
        ["6 buses, 24 x 20"] = (() => Offers(new(6, 4), scenarios: 20), 0.032),
        ["6 buses, 240 x 2"] = (() => Offers(new(6, 4), hours: 240, scenarios: 2), 0.032),
        ["24 buses, 24 x 10"] = (() => Offers(new(24, 7), scenarios: 10), 0.022),
        ["Investment, 200"] = (() => Investment(200), 0.01),
    };

    private static readonly Lazy<double> Unit = new(() => Enumerable.Range(0, 3).Min(_ =>
    {
        var (study, clock) = (Inputs.FeederWind.Path, Stopwatch.StartNew());
        ChildProcess.RunTool("run", study, "--json");
        return clock.Elapsed.TotalSeconds;
    }));

    private double _unit;

    public static IEnumerable<string> Names => Models.Keys;

    [ParamsSource(nameof(Names))]
    public string Model { get; set; } = "";

    /// <summary>Runs in the child. It prints the times of the first plan and of the end, and the result.</summary>
    public static void Serve(string model, string method, string seconds)
    {
        var (game, solver, first) = (Models[model].Build(), new HighsSolver(), double.NaN);
        var options = new SolveOptions { Gap = Models[model].Gap, TimeLimit = TimeSpan.FromSeconds(Number(seconds)) };
        var progress = new Relay<SolveProgress>(
            step => first = double.IsNaN(first) && step.Objective is not null ? step.Elapsed.TotalSeconds : first);
        var solution = method == nameof(Kkt)
            ? solver.SolveByKkt(game, options, progress: progress)
            : solver.Solve(game, options, progress: progress);
        first = double.IsNaN(first) && solution.HasValues ? solution.Elapsed.TotalSeconds : first;
        Console.Write(FormattableString.Invariant(
            $"{first};{solution.Elapsed.TotalSeconds};{solution.Status} on {solution.Route}, gap {solution.Gap:P2}"));
    }

    [GlobalSetup]
    public void MeasureTheUnit() => _unit = Unit.Value;

    [Benchmark(Baseline = true)]
    public void Solve() => Run(nameof(Solve));

    [Benchmark]
    public void Kkt() => Run(nameof(Kkt));

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);

    private void Run(string method)
    {
        string limit = (MostUnits * _unit).ToString(CultureInfo.InvariantCulture);
        var (output, peak) = ChildProcess.Call(typeof(BilevelAtScale), nameof(Serve), Model, method, limit);
        string[] figures = output.Split('\n')[^1].Split(';');
        Figures.Record(this, "Unit (s)", $"{_unit:F2}", method);
        Figures.Record(this, "First plan", $"{Number(figures[0]) / _unit:F1}", method);
        Figures.Record(this, "End", $"{Number(figures[1]) / _unit:F1}", method);
        Figures.Record(this, "Result", $"{figures[2]}", method);
        Figures.Record(this, "Peak MB", $"{peak}", method);
    }
}

/// <summary>Three firms price their blocks on 24 buses of which one line binds, beside one firm that owns all of them.</summary>
[OneRun]
public class SeveralLeaders
{
    private static readonly SolveOptions Options = new() { Gap = 0.001, TimeLimit = TimeSpan.FromMinutes(3) };

    private readonly GeneratedPool _pool = new(24, ownUnits: 6, tightLines: 1);

    [Params(1, 24)]
    public int Hours { get; set; }

    [Benchmark(Baseline = true)]
    public void Monopoly()
    {
        var solver = new HighsSolver();
        var plan = solver.Solve(Offers(_pool, Hours), Options);
        var safe = solver.MakeSafe(plan);
        Figures.Record(this, "Result", $"{plan.Status} in {plan.Elapsed.TotalSeconds:F1} s");
        Figures.Record(this, "Safe", $"{safe.Objective / plan.Objective:P2} in {safe.Elapsed.TotalSeconds:F1} s");
    }

    [Benchmark]
    public void ThreeFirms()
    {
        var solution = new HighsSolver().Solve(Offers(_pool, Hours, firms: 3), Options);
        Figures.Record(this, "Result", $"{solution.Status}, largest gain {solution.Gap:P2}");
    }
}
