using MarketModels.Modeling;
using MarketModels.Modeling.BackEnds;
using MarketModels.Native;

namespace MarketModels.Gurobi;

/// <summary>Runs Gurobi in an environment of its own, and settles the statuses that it leaves open.</summary>
internal sealed class GurobiEngine(GurobiApi api, ProblemView problem) : SolverEngine
{
    private const int NotInfeasible = 10015;

    private EnvironmentHandle? _environment;
    private IReadOnlyDictionary<string, string>? _raw;
    private GurobiModel? _model;

    public override EngineOutcome Solve(EngineRequest request)
    {
        // Neither the basis of a failed answer nor the settings of a careful run may carry over.
        bool keepModel = false;
        try
        {
            if (request.Careful)
                DropModel();
            Load(request);
            var status = Optimize(_model!, request);
            keepModel = !request.Careful;
            return status switch
            {
                null => Solve(request with { Careful = true }),
                SolveStatus.Unbounded => new(UnboundedOrInfeasible(request)),
                _ => Read(_model!, status.Value),
            };
        }
        finally
        {
            if (!keepModel)
                DropModel();
        }
    }

    public override void Load(EngineRequest request)
    {
        var environment = EnvironmentFor(request);
        (_model ??= new(api, environment, problem, withObjective: true)).CatchUp();
    }

    public override IReadOnlyList<(ConflictKind Kind, int Index)>? FindConflict(EngineRequest request)
    {
        using var model = new GurobiModel(api, EnvironmentFor(request), problem, withObjective: false);
        model.CatchUp();
        int code = Run(model, request with { Progress = null }, api.ComputeIis.Invoke);
        if (code == NotInfeasible || request.Stop is not null)
            return null;
        model.Check(code);
        return model.Conflict();
    }

    protected override void Dispose(bool disposing)
    {
        Release();
        base.Dispose(disposing);
    }

    private void Release()
    {
        DropModel();
        _environment?.Dispose();
        _environment = null;
    }

    private void DropModel()
    {
        _model?.Dispose();
        _model = null;
    }

    private EnvironmentHandle EnvironmentFor(EngineRequest request)
    {
        var raw = request.Options.Raw;
        if (_raw is not null && !ReferenceEquals(_raw, raw) && !_raw.SequenceEqual(raw))
            Release();
        _raw = raw;
        return _environment ??= GurobiSettings.Start(api, raw);
    }

    private int Run(GurobiModel model, EngineRequest request, Func<ModelHandle, int> call)
    {
        GurobiSettings.Apply(api, model.Environment, problem, request);
        return GurobiCallbacks.During(api, model.Handle, request, problem.Sign, call);
    }

    // Null stands for numerical trouble that a careful run may cure.
    private SolveStatus? Optimize(GurobiModel model, EngineRequest request)
    {
        model.Check(Run(model, request, api.Optimize.Invoke));
        return model.Number("Status") switch
        {
            2 => SolveStatus.Optimal,
            3 => SolveStatus.Infeasible,
            4 or 5 => SolveStatus.Unbounded,
            6 or 8 or 10 or 15 or 16 => SolveStatus.SearchLimit,
            7 => SolveStatus.IterationLimit,
            9 => SolveStatus.TimeLimit,
            11 => SolveStatus.Cancelled,
            17 => SolveStatus.MemoryLimit,
            12 or 13 when !request.Careful => null,
            var status => throw new SolverException(
                $"Gurobi ended with status {status}. Set a logger to see its reason, or try another solver."),
        };
    }

    // An improving ray alone does not show that there is a feasible point.
    private SolveStatus UnboundedOrInfeasible(EngineRequest request)
    {
        using var model = new GurobiModel(api, _environment!, problem, withObjective: false);
        model.CatchUp();
        request = request with { Progress = null };
        return (Optimize(model, request) ?? Optimize(model, request with { Careful = true })!.Value) switch
        {
            SolveStatus.Optimal => SolveStatus.Unbounded,
            SolveStatus.Unbounded => SolveStatus.Infeasible,
            var status => status,
        };
    }

    private EngineOutcome Read(GurobiModel model, SolveStatus status)
    {
        if (!problem.IsDiscrete)
            return status == SolveStatus.Optimal ? new(status) { Values = model.Values(), Duals = model.Duals() } : new(status);
        if (status == SolveStatus.Infeasible)
            return new(status);
        bool known = api.GetDblAttr(model.Handle, "ObjBound", out double bound) == 0
            && Math.Abs(bound) < ProblemArrays.InfiniteLimit;
        return new(status) { Values = model.Number("SolCount") > 0 ? model.Values() : null, Bound = known ? bound : null };
    }
}
