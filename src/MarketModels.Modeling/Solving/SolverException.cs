namespace MarketModels.Modeling;

/// <summary>A solver could not be loaded, failed, or gave an answer that did not pass the library's check.</summary>
/// <param name="message">What happened and what to do.</param>
/// <param name="innerException">The error behind this one, if any.</param>
public sealed class SolverException(string message, Exception? innerException = null) : Exception(message, innerException)
{
    /// <summary>
    /// Whether the solver ran but reached no verdict, as on a badly scaled model. When a back end throws such an error, the
    /// library tries its own means before the caller sees it.
    /// </summary>
    public bool IsNumerical { get; init; }
}
