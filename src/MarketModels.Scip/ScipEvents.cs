using System.Runtime.InteropServices;
using MarketModels.Native;
using static MarketModels.Scip.ScipApi;

namespace MarketModels.Scip;

/// <summary>Carries progress and cancellation across the native boundary for one search on a transformed problem.</summary>
internal sealed unsafe class ScipEvents : IDisposable
{
    private const ulong PresolveRound = 0x4_0000, NodeSolved = 0x70_0000, LpSolved = 0x600_0000, BestSolution = 0x1000_0000;
    private const ulong Watched = PresolveRound | NodeSolved | LpSolved | BestSolution;

    private readonly ScipHandle _scip;
    private readonly nint _handler;
    private readonly CallbackGuard _guard;
    private readonly int _position;
    private readonly CancellationTokenRegistration _registration;
    private GCHandle _self;

    public ScipEvents(ScipHandle scip, nint handler, CallbackGuard guard, CancellationToken cancellation)
    {
        (_scip, _handler, _guard, _self) = (scip, handler, guard, GCHandle.Alloc(this));
        Check(SCIPcatchEvent(scip, Watched, handler, GCHandle.ToIntPtr(_self), out _position));

        // This only sets flags, and so reaches into a long LP from another thread. SCIP clears them as a search begins, which
        // is why events look at the token too.
        _registration = cancellation.Register(() => SCIPinterruptLP(scip, 1));
    }

    /// <summary>Adds the event handler to an instance that has no problem yet.</summary>
    public static nint Include(ScipHandle scip)
    {
        Check(SCIPincludeEventhdlrBasic(scip, out nint handler, "marketmodels", "progress and cancellation", &OnEvent, 0));
        return handler;
    }

    public void Dispose()
    {
        _registration.Dispose();
        SCIPdropEvent(_scip, Watched, _handler, GCHandle.ToIntPtr(_self), _position);
        _self.Free();
    }

    [UnmanagedCallersOnly]
    private static int OnEvent(nint scip, nint handler, nint occurrence, nint data)
    {
        ((ScipEvents)GCHandle.FromIntPtr(data).Target!).Handle(SCIPeventGetType(occurrence));
        return Okay;
    }

    private void Handle(ulong type)
    {
        if (type == BestSolution || _guard.IsReportDue)
        {
            double objective = SCIPgetBestSol(_scip) is not 0 and var best ? SCIPgetSolOrigObj(_scip, best) : double.NaN;
            _guard.Report(objective, SCIPgetDualbound(_scip), SCIPgetNTotalNodes(_scip));
        }
        if (_guard.ShouldStop)
            SCIPinterruptSolve(_scip);
    }
}
