using System.Globalization;
using MarketModels;
using MarketModels.Modeling;
using MarketModels.Modeling.BackEnds;
using Glop = Google.OrTools.LinearSolver.Solver;

namespace OwnBackEnd;

/// <summary>GLOP, the LP solver of Google's OR-Tools. Raw options are fields of its GlopParameters.</summary>
public sealed class GlopSolver : Solver
{
    /// <inheritdoc/>
    public override string Name => "GLOP";

    /// <inheritdoc/>
    public override string Version => Google.OrTools.Init.OrToolsVersion.VersionString();

    /// <inheritdoc/>
    public override Capabilities Capabilities => Capabilities.None;

    /// <inheritdoc/>
    public override bool SolvesIntegers => false;

    /// <inheritdoc/>
    public override SolverEngine CreateEngine(ProblemView problem) => new Engine(problem);

    // The simplest kind of engine: it ignores what has changed, and loads the whole problem for each solve.
    private sealed class Engine(ProblemView problem) : SolverEngine
    {
        public override EngineOutcome Solve(EngineRequest request)
        {
            var outcome = Run(request, withObjective: true);
            if (outcome.Status is not (SolveStatus.Infeasible or SolveStatus.Unbounded))
                return outcome;

            // GLOP says either of the two when it has only shown that there is no optimum.
            var feasibility = Run(request, withObjective: false).Status;
            return new(feasibility == SolveStatus.Optimal ? SolveStatus.Unbounded : feasibility);
        }

        private static void Configure(Glop glop, EngineRequest request)
        {
            var settings = new Dictionary<string, string>
            {
                ["random_seed"] = request.Options.Seed.ToString(CultureInfo.InvariantCulture),
                ["max_time_in_seconds"] = Math.Min(request.SecondsLeft, 1e9).ToString(CultureInfo.InvariantCulture),
                ["use_preprocessing"] = request.Careful ? "false" : "true",
                ["primal_feasibility_tolerance"] = request.Careful ? "1e-10" : "1e-8",
                ["change_status_to_imprecise"] = request.Careful ? "false" : "true",
            };
            foreach (var (name, value) in request.Options.Raw)
            {
                if (!glop.SetSolverSpecificParametersAsString($"{name}: {value}"))
                    throw new InputException($"GLOP option '{name}'", $"there is no such option, or it cannot be '{value}'.");
                settings[name] = value;
            }
            glop.SetSolverSpecificParametersAsString(string.Join(' ', settings.Select(pair => $"{pair.Key}: {pair.Value}")));
        }

        // GLOP forgets an interruption that comes before it has started, so the call is repeated until it ends.
        private static Glop.ResultStatus Search(Glop glop, CancellationToken cancellation)
        {
            var search = Task.Factory.StartNew(
                () => glop.Solve(), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            while (!search.Wait(10, CancellationToken.None))
            {
                if (cancellation.IsCancellationRequested)
                    glop.InterruptSolve();
            }
            return search.Result;
        }

        private EngineOutcome Run(EngineRequest request, bool withObjective)
        {
            using var glop = Glop.CreateSolver("GLOP");
            var objective = glop.Objective();
            objective.SetOptimizationDirection(problem.Maximize);
            var columns = new Google.OrTools.LinearSolver.Variable[problem.ColumnCount];
            for (int j = 0; j < columns.Length; j++)
            {
                columns[j] = glop.MakeNumVar(Math.Min(problem.Lower[j], problem.Upper[j]), problem.Upper[j], "");
                objective.SetCoefficient(columns[j], withObjective ? problem.Cost[j] : 0);
            }
            var rows = new Google.OrTools.LinearSolver.Constraint[problem.RowCount];
            for (int i = 0; i < rows.Length; i++)
            {
                rows[i] = glop.MakeConstraint(Math.Min(problem.RowLower[i], problem.RowUpper[i]), problem.RowUpper[i]);
                for (int k = problem.RowStarts[i]; k < problem.RowStarts[i + 1]; k++)
                    rows[i].SetCoefficient(columns[problem.EntryColumns[k]], problem.EntryValues[k]);
            }

            Configure(glop, request);
            var result = Search(glop, request.Cancellation);
            request.Log($"GLOP: {result} after {glop.Iterations()} iterations");
            return result switch
            {
                Glop.ResultStatus.OPTIMAL => new(SolveStatus.Optimal)
                {
                    Values = Array.ConvertAll(columns, column => column.SolutionValue()),
                    Duals = Array.ConvertAll(rows, row => row.DualValue()),
                },
                Glop.ResultStatus.INFEASIBLE => new(SolveStatus.Infeasible),
                Glop.ResultStatus.UNBOUNDED => new(SolveStatus.Unbounded),
                _ when request.Stop is { } stop => new(stop),

                // GLOP does not say which limit it met, and gives up a little ahead of the time.
                Glop.ResultStatus.FEASIBLE or Glop.ResultStatus.NOT_SOLVED =>
                    new(request.Options.TimeLimit is null ? SolveStatus.IterationLimit : SolveStatus.TimeLimit),
                _ when !request.Careful => Run(request with { Careful = true }, withObjective),
                _ => throw new SolverException($"GLOP ended with the status {result}. Try another solver."),
            };
        }
    }
}
