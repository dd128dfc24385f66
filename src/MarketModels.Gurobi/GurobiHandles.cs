using Microsoft.Win32.SafeHandles;

namespace MarketModels.Gurobi;

/// <summary>A Gurobi environment, which holds a licence. <see cref="EnvironmentPool"/> decides how long it lives.</summary>
internal sealed class EnvironmentHandle : SafeHandleZeroOrMinusOneIsInvalid
{
    private readonly GurobiApi _api;

    public EnvironmentHandle(GurobiApi api, nint environment)
        : base(ownsHandle: true) => (_api, handle) = (api, environment);

    /// <summary>Held during every call on the environment or its models, which serve one thread at a time.</summary>
    public Lock Gate { get; } = new();

    protected override bool ReleaseHandle()
    {
        _api.FreeEnv(handle);
        return true;
    }
}

/// <summary>A Gurobi model. It keeps its environment in use, since models must be freed first even by the finalizer.</summary>
internal sealed class ModelHandle : SafeHandleZeroOrMinusOneIsInvalid
{
    private readonly GurobiApi _api;
    private readonly EnvironmentHandle _environment;

    public ModelHandle(GurobiApi api, EnvironmentHandle environment)
        : base(ownsHandle: true)
    {
        (_api, _environment) = (api, environment);
        api.Check(api.NewModel(environment, out nint model, "model", 0, 0, 0, 0, 0, 0), environment.DangerousGetHandle());
        api.Environments.Retain(environment);
        handle = model;
    }

    // The finalizer must not wait for another thread's solve.
    protected override bool ReleaseHandle()
    {
        nint model = handle;
        if (_environment.Gate.TryEnter())
        {
            Free(model);
            _environment.Gate.Exit();
        }
        else
        {
            ThreadPool.QueueUserWorkItem(_ => Free(model));
        }
        return true;
    }

    private void Free(nint model)
    {
        lock (_environment.Gate)
            _api.FreeModel(model);
        _api.Environments.Return(_environment);
    }
}
