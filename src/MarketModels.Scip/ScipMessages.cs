using System.Runtime.InteropServices;
using MarketModels.Native;

namespace MarketModels.Scip;

/// <summary>
/// While it lives, sends what SCIP prints on this thread to a solve's logger. SCIP has one error printer for the whole process,
/// so the thread is the only way to tell solves apart. Text outside any solve is dropped.
/// </summary>
internal sealed class ScipMessages : IDisposable
{
    [ThreadStatic]
    private static ScipMessages? _current;

    private readonly ScipMessages? _outer = _current;
    private readonly CallbackGuard _guard;

    public ScipMessages(CallbackGuard guard) => (_guard, _current) = (guard, this);

    [UnmanagedCallersOnly]
    public static void Print(nint _, nint _1, nint text) => _current?._guard.Log(Marshal.PtrToStringUTF8(text) ?? "");

    public void Dispose() => _current = _outer;
}
