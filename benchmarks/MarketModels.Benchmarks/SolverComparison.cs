using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using MarketModels.Modeling;

namespace MarketModels.Benchmarks;

/// <summary>
/// Builds and solves each model on every back end at hand, and fails where two of them disagree. The columns are medians. Rest
/// is the library's reformulation and check, and freeing the solver.
/// </summary>
public abstract class SolverComparison
{
    private static readonly SolveOptions Options = new() { TimeLimit = TimeSpan.FromMinutes(1) };
    private static readonly Dictionary<string, (string BackEnd, Solution Solution)> FirstAnswers = [];

    private readonly List<TimeSpan[]> _times = [];

    public static IEnumerable<string> BackEnds => TimedSolver.Available;

    [ParamsSource(nameof(BackEnds), Priority = 1)]
    public string BackEnd { get; set; } = "";

    [GlobalSetup]
    public void Forget() => _times.Clear();

    protected void Measure(string name, Func<Model> build, string method)
    {
        var solver = new TimedSolver(BackEnd);
        long start = Stopwatch.GetTimestamp();
        var model = build();
        var building = Stopwatch.GetElapsedTime(start);
        var solution = solver.Solve(model, Options);
        var rest = Stopwatch.GetElapsedTime(start) - building - solver.Loading - solver.Solving;
        _times.Add([building, solver.Loading, solver.Solving, rest]);

        foreach (var (part, column) in ((string[])["Build ms", "Load ms", "Solve ms", "Rest ms"]).Index())
        {
            var median = _times.Select(times => times[part]).Order().ElementAt((_times.Count - 1) / 2);
            Figures.Record(this, column, $"{median.TotalMilliseconds:F2}", method);
        }
        Figures.Record(this, "Status", $"{solution.Status}", method);
        if (solution.HasValues)
            Figures.Record(this, "Objective", $"{solution.Objective:G10}", method);
        RequireAgreement(name, solution);
    }

    private void RequireAgreement(string name, Solution solution)
    {
        if (solution.Status == SolveStatus.TimeLimit || FirstAnswers.TryAdd(name, (BackEnd, solution)))
            return;
        var (other, first) = FirstAnswers[name];
        if (first.Status != solution.Status || (first.HasValues
            && Math.Abs(first.Objective - solution.Objective) > 2 * Options.Gap * Math.Max(1, Math.Abs(first.Objective))))
        {
            throw new InvalidOperationException($"On {name}, {other} gives '{first}' and {BackEnd} gives '{solution}'.");
        }
    }
}

/// <summary>The library's market models. Reading the case is not timed.</summary>
public class SolversOnMarkets : SolverComparison
{
    public static IEnumerable<string> Markets => MarketExamples.Names;

    [ParamsSource(nameof(Markets))]
    public string Market { get; set; } = "";

    [Benchmark]
    public void Solve() => Measure(Market, MarketExamples.Builder(Market), nameof(Solve));
}

/// <summary>MPS and LP files, such as those in the folder that MARKETMODELS_MODELS names. Building is reading the file.</summary>
public class SolversOnFiles : SolverComparison
{
    public static IEnumerable<Input> Files => Inputs.ModelFiles;

    [ParamsSource(nameof(Files))]
    public Input File { get; set; } = null!;

    [Benchmark]
    public void Solve()
    {
        string path = File.Path;
        Measure(path, () => ModelFile.Read(path).Model, nameof(Solve));
    }
}
