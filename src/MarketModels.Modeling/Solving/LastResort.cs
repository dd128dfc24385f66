using MarketModels.Modeling.BackEnds;

namespace MarketModels.Modeling;

/// <summary>The library's own means for a problem on which a back end has failed for numerical reasons.</summary>
internal static class LastResort
{
    // Beyond this, a search without cuts would only turn an error into an endless wait.
    private const int MostIntegers = 200;

    /// <summary>A checked outcome, or null if the problem is beyond these means too.</summary>
    public static Outcome? Solve(Solver solver, Problem problem, SolveRequest request)
    {
        Outcome? outcome;
        if (problem.IsDiscrete && problem.IntegerCount <= MostIntegers && solver.SolvesIntegers)
        {
            request.Log($"{solver.Name} has failed. Searching by the library's own branching, on its LPs.");
            outcome = new WithoutSearch(solver).Solve(problem, request);
        }
        else
        {
            outcome = ExactVerdict.Rescue(problem, request);
            if (outcome is not null)
                request.Log($"{solver.Name} has failed. Exact arithmetic gives the answer ({outcome.Status}).");
        }
        return outcome is not null && SolutionCheck.FaultIn(problem, outcome) is null ? outcome
            : request.Stop is { } stop ? new(stop)
            : null;
    }

    private sealed class WithoutSearch(Solver solver) : Solver
    {
        public override string Name => solver.Name;

        public override string Version => solver.Version;

        public override Capabilities Capabilities => solver.Capabilities & Capabilities.Quadratic;

        public override bool SolvesIntegers => false;

        public override SolverEngine CreateEngine(ProblemView problem) => solver.CreateEngine(problem);
    }
}
