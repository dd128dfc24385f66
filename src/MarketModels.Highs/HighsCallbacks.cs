using System.Runtime.InteropServices;
using MarketModels.Modeling.BackEnds;
using MarketModels.Native;
using static MarketModels.Highs.HighsApi;

namespace MarketModels.Highs;

/// <summary>Carries logging, progress and cancellation across the native boundary for the length of one solve.</summary>
internal sealed unsafe class HighsCallbacks : IDisposable
{
    private const int Log = 0, SimplexInterrupt = 1, InteriorPointInterrupt = 2, Improvement = 4, MipLog = 5, MipInterrupt = 6;

    private readonly HighsHandle _highs;
    private readonly List<int> _types = [];
    private readonly CallbackGuard _guard;
    private GCHandle _self;

    public HighsCallbacks(HighsHandle highs, EngineRequest request)
    {
        (_highs, _guard) = (highs, new(request));
        if (request.Options.Logger is not null)
            _types.Add(Log);
        if (request.Progress is not null)
            _types.AddRange(Improvement, MipLog);
        if (_types.Count > 0 || request.Cancellation.CanBeCanceled)
            _types.AddRange(SimplexInterrupt, InteriorPointInterrupt, MipInterrupt);
        if (_types.Count == 0)
            return;
        _self = GCHandle.Alloc(this);
        Highs_setCallback(highs, &OnCallback, GCHandle.ToIntPtr(_self));
        _types.ForEach(type => Highs_startCallback(highs, type));
        SetConsoleLog("true");
    }

    public void ThrowIfFailed() => _guard.ThrowIfFailed();

    public void Dispose()
    {
        if (!_self.IsAllocated)
            return;

        // Without the callback, output would go to the console.
        SetConsoleLog("false");
        _types.ForEach(type => Highs_stopCallback(_highs, type));
        _self.Free();
    }

    [UnmanagedCallersOnly]
    private static void OnCallback(int type, nint message, nint output, int* interrupt, nint user) =>
        ((HighsCallbacks)GCHandle.FromIntPtr(user).Target!).Handle(type, message, output, interrupt);

    // HiGHS finds an option by comparing names, which shows in a loop of small LPs. Without a logger it has no output anyway.
    private void SetConsoleLog(string value)
    {
        if (_types.Contains(Log))
            Highs_setStringOptionValue(_highs, "log_to_console", value);
    }

    private void Handle(int type, nint message, nint output, int* interrupt)
    {
        if (type == Log)
        {
            _guard.Log(Marshal.PtrToStringUTF8(message) ?? "");
        }
        else if (type is Improvement or MipLog)
        {
            _guard.Report(
                *(double*)Highs_getCallbackDataOutItem(output, "mip_primal_bound"),
                *(double*)Highs_getCallbackDataOutItem(output, "mip_dual_bound"),
                *(long*)Highs_getCallbackDataOutItem(output, "mip_node_count"));
        }
        else if (interrupt is not null)
        {
            // The flag outlives a run, so it is written either way.
            *interrupt = _guard.ShouldStop ? 1 : 0;
        }
    }
}
