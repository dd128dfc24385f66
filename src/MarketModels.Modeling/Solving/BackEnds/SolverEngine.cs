namespace MarketModels.Modeling.BackEnds;

/// <summary>
/// A back end at work on one <see cref="ProblemView"/>, which may change between solves but not during one. One thread uses
/// it at a time. Only <see cref="Solve"/> must be written.
/// </summary>
public abstract class SolverEngine : IDisposable
{
    /// <summary>
    /// Solves the problem as it now stands. "Infeasible or unbounded" is never left open: a solve without the objective
    /// settles it.
    /// </summary>
    /// <exception cref="SolverException">The solver failed.</exception>
    /// <exception cref="InputException">A raw option is unknown or has a bad value.</exception>
    public abstract EngineOutcome Solve(EngineRequest request);

    /// <summary>
    /// Sends the problem to the solver ahead of a solve, so that a benchmark can time the two apart. <see cref="Solve"/> must
    /// work without it.
    /// </summary>
    public virtual void Load(EngineRequest request)
    {
    }

    /// <summary>
    /// The solver's own infeasible subsystem of a problem that is known to be infeasible: rows, columns' bounds, SOS1 sets and
    /// indicators by number, with integrality kept. The library confirms and reduces it. Null if there is none.
    /// </summary>
    public virtual IReadOnlyList<(ConflictKind Kind, int Index)>? FindConflict(EngineRequest request) => null;

    /// <summary>Frees what the solver holds.</summary>
    public void Dispose()
    {
        Dispose(disposing: true);
        GC.SuppressFinalize(this);
    }

    /// <summary>Frees what the solver holds. It may be called more than once.</summary>
    protected virtual void Dispose(bool disposing)
    {
    }
}
