namespace MarketModels.Modeling.BackEnds;

/// <summary>
/// Where a problem has changed since <see cref="ProblemView.Watch"/> or the last <see cref="Reset"/>. The new numbers are in
/// the problem. The objective's sense and constant and the start are not tracked: set them for each solve.
/// </summary>
public sealed class ProblemChanges : IDisposable
{
    private readonly ChangeLog _log;

    internal ProblemChanges(ChangeLog log) => _log = log;

    /// <summary>The columns from this number on are new, and their bounds and costs are not listed.</summary>
    public int KnownColumns => _log.KnownColumns;

    /// <summary>The rows from this number on are new, and their limits and entries are not listed.</summary>
    public int KnownRows => _log.KnownRows;

    /// <summary>The known columns whose bounds have changed, rising.</summary>
    public ReadOnlySpan<int> Bounds => _log.Bounds.Sorted();

    /// <summary>The known columns whose costs have changed, rising.</summary>
    public ReadOnlySpan<int> Costs => _log.Costs.Sorted();

    /// <summary>The known rows whose limits have changed, rising.</summary>
    public ReadOnlySpan<int> RowLimits => _log.RowLimits.Sorted();

    /// <summary>The changed coefficients of known rows, in known or new columns. One may have become zero.</summary>
    public IReadOnlyCollection<(int Row, int Column)> Entries => _log.Entries;

    /// <summary>Declares that the engine has caught up.</summary>
    public void Reset() => _log.Reset();

    /// <summary>Stops recording.</summary>
    public void Dispose() => _log.Dispose();
}
