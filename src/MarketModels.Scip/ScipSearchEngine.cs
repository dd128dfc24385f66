using MarketModels.Modeling;
using MarketModels.Modeling.BackEnds;
using MarketModels.Native;
using static MarketModels.Scip.ScipApi;

namespace MarketModels.Scip;

/// <summary>Solves a discrete problem. A search cannot start warm, so each loads it afresh into the same instance.</summary>
internal sealed class ScipSearchEngine(ProblemView problem) : SolverEngine
{
    private ScipHandle? _scip;
    private nint _eventHandler;
    private ScipModel? _loaded;

    public override EngineOutcome Solve(EngineRequest request)
    {
        if (HasEmptyRange())
            return new(SolveStatus.Infeasible);
        var outcome = Search(request, withObjective: true);
        if (outcome.Status != SolveStatus.Unbounded)
            return outcome;

        // An improving ray alone does not show that there is a feasible point.
        var status = Search(request with { Progress = null }, withObjective: false).Status;
        return new(status switch
        {
            SolveStatus.Optimal => SolveStatus.Unbounded,
            SolveStatus.Unbounded => SolveStatus.Infeasible,
            _ => status,
        });
    }

    public override void Load(EngineRequest request)
    {
        if (!HasEmptyRange())
            _loaded ??= LoadModel(withObjective: true);
    }

    protected override void Dispose(bool disposing)
    {
        Release();
        base.Dispose(disposing);
    }

    private void Release()
    {
        _loaded = null;
        _scip?.Dispose();
        _scip = null;
    }

    private static SolveStatus Translate(int status) => status switch
    {
        1 or 25 => SolveStatus.Optimal,
        2 => SolveStatus.Infeasible,
        3 or 4 => SolveStatus.Unbounded,
        10 or 11 => SolveStatus.Cancelled,
        23 => SolveStatus.TimeLimit,
        24 => SolveStatus.MemoryLimit,
        >= 20 and <= 30 => SolveStatus.SearchLimit,
        _ => throw new SolverException($"SCIP ended with status {status}. Set a logger to see more, or try another solver."),
    };

    private bool HasEmptyRange() => Enumerable.Range(0, problem.ColumnCount)
        .Any(column => ScipModel.Bounds(problem, column) is var (low, high) && low > high);

    private ScipModel LoadModel(bool withObjective)
    {
        if (_scip is null)
            _eventHandler = ScipEvents.Include(_scip = Create());
        var model = new ScipModel(_scip, problem);
        model.Load(withObjective);
        return model;
    }

    // Presolve can end in an error on a sound model. An instance that has failed keeps stale pointers, and is not used again.
    private EngineOutcome Search(EngineRequest request, bool withObjective, bool presolve = true)
    {
        presolve &= !request.Careful;
        try
        {
            return Run(request, withObjective, presolve);
        }
        catch (SolverException error)
        {
            Release();
            if (!presolve)
                throw;
            request.Log($"{error.Message} Solving again without presolve.");
            return Search(request, withObjective, presolve: false);
        }
    }

    private EngineOutcome Run(EngineRequest request, bool withObjective, bool presolve)
    {
        var guard = new CallbackGuard(request);
        using var messages = new ScipMessages(guard);
        using var model = _loaded ?? LoadModel(withObjective);
        (var scip, _loaded) = (_scip!, null);
        ScipSettings.Apply(scip, problem, request, presolve);
        Check(SCIPtransformProb(scip));
        using (new ScipEvents(scip, _eventHandler, guard, request.Cancellation))
            Check(SCIPsolve(scip));
        guard.ThrowIfFailed();

        var status = Translate(SCIPgetStatus(scip));
        if (status is SolveStatus.Infeasible or SolveStatus.Unbounded)
            return new(status);
        double bound = SCIPgetDualbound(scip);
        return new(status) { Values = model.BestValues(), Bound = Math.Abs(bound) < ProblemArrays.InfiniteLimit ? bound : null };
    }
}
