namespace MarketModels.Modeling;

/// <summary>
/// A model kept loaded in a solver. Change the model's bounds, costs or right-hand sides, or add variables and constraints,
/// and solve again: only the changes are sent, and the solver starts where it stopped. Use it from one thread at a time.
/// </summary>
public sealed class Session : IDisposable
{
    private readonly Solver _solver;
    private readonly Model _model;
    private readonly SolveOptions _options;
    private readonly CheckedEngine _engine;
    private bool _disposed;

    internal Session(Solver solver, Model model, SolveOptions options)
    {
        ArgumentNullException.ThrowIfNull(model);
        (_solver, _model, _options) = (solver, model, options);
        _engine = new(solver, model.Solvable) { ReviewsNextSolve = true };
    }

    /// <summary>Solves the model as it now stands.</summary>
    public Solution Solve(IProgress<SolveProgress>? progress = null, CancellationToken cancellationToken = default) =>
        Solve(new SolveRequest(_options, progress, cancellationToken));

    /// <summary>Frees the solver's copy of the model. Solutions stay valid.</summary>
    public void Dispose()
    {
        _disposed = true;
        _engine.Dispose();
    }

    internal Solution Solve(SolveRequest request)
    {
        ObjectDisposedException.ThrowIf(_disposed, this);
        var exact = _model.Store.Extrema.Exact(_model);
        var outcome = exact == _model ? _engine.Solve(request) : _solver.Solve(exact.Problem, request);
        return Solution.Of(_model.Store, _model.Problem, outcome, _solver, request.Elapsed, request.Options.Gap);
    }
}
