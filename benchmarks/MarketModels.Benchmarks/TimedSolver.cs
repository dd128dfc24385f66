using System.Diagnostics;
using MarketModels.Cli;
using MarketModels.Modeling;
using MarketModels.Modeling.BackEnds;
using MarketModels.Testing;

namespace MarketModels.Benchmarks;

/// <summary>A back end that adds up the time it spends loading and solving, over all the rounds of a reformulation.</summary>
internal sealed class TimedSolver(string backEnd) : Solver
{
    private static readonly Solver[] OfUser = BackEndFile.OfUser();

    private readonly Solver _inner = Create(backEnd);

    /// <summary>The back ends that can solve on this machine, and then the user's own.</summary>
    public static IEnumerable<string> Available => BackEnds.Names.Where(CanSolve).Concat(OfUser.Select(solver => solver.Name));

    public override string Name => _inner.Name;

    public override string Version => _inner.Version;

    public override Capabilities Capabilities => _inner.Capabilities;

    public TimeSpan Loading { get; private set; }

    public TimeSpan Solving { get; private set; }

    public override bool SolvesIntegers => _inner.SolvesIntegers;

    public override int MostSquaresInSearch => _inner.MostSquaresInSearch;

    public override SolverEngine CreateEngine(ProblemView problem)
    {
        long start = Stopwatch.GetTimestamp();
        var engine = _inner.CreateEngine(problem);
        Loading += Stopwatch.GetElapsedTime(start);
        return new TimedEngine(this, engine);
    }

    private static Solver Create(string name) => Array.Find(OfUser, solver => solver.Name == name) ?? BackEnds.Create(name);

    private static bool CanSolve(string backEnd)
    {
        var model = new Model();
        model.AddVariable("x");
        try
        {
            return BackEnds.Create(backEnd).Solve(model).HasValues;
        }
        catch (SolverException error)
        {
            Console.WriteLine($"// Leaving out {backEnd}: {error.Message}");
            return false;
        }
    }

    private sealed class TimedEngine(TimedSolver owner, SolverEngine engine) : SolverEngine
    {
        public override EngineOutcome Solve(EngineRequest request)
        {
            long start = Stopwatch.GetTimestamp();
            engine.Load(request);
            long loaded = Stopwatch.GetTimestamp();
            var outcome = engine.Solve(request);
            owner.Loading += Stopwatch.GetElapsedTime(start, loaded);
            owner.Solving += Stopwatch.GetElapsedTime(loaded);
            return outcome;
        }

        protected override void Dispose(bool disposing)
        {
            engine.Dispose();
            base.Dispose(disposing);
        }
    }
}
