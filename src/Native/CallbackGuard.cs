using System.Diagnostics;
using System.Runtime.ExceptionServices;
using MarketModels.Modeling.BackEnds;

namespace MarketModels.Native;

/// <summary>
/// Calls the caller's logger and progress handler from inside a native solver. What they throw cannot cross native frames, so
/// it is kept until the solver has returned.
/// </summary>
internal sealed class CallbackGuard(EngineRequest request)
{
    private static readonly TimeSpan ReportInterval = TimeSpan.FromSeconds(0.5);

    private ExceptionDispatchInfo? _failure;
    private long _lastReport = Stopwatch.GetTimestamp();

    public bool ShouldStop => _failure is not null || request.Cancellation.IsCancellationRequested;

    /// <summary>Whether a search that has found nothing new should report all the same.</summary>
    public bool IsReportDue => request.Progress is not null && Stopwatch.GetElapsedTime(_lastReport) >= ReportInterval;

    public void Log(string text) => Guard(() => request.Log(text));

    public void Report(double objective, double bound, long nodes)
    {
        _lastReport = Stopwatch.GetTimestamp();
        Guard(() => request.Report(objective, bound, nodes));
    }

    public void ThrowIfFailed() => _failure?.Throw();

    private void Guard(Action callersCode)
    {
        try
        {
            callersCode();
        }
        catch (Exception error)
        {
            _failure ??= ExceptionDispatchInfo.Capture(error);
        }
    }
}
