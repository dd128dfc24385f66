using System.Collections.ObjectModel;

namespace MarketModels.Markets;

/// <summary>The settings of an AC power flow, and where it departs from the grid's own set points.</summary>
public sealed record PowerFlowOptions
{
    /// <summary>The largest power mismatch that counts as solved, in p.u., unless rounding alone is larger.</summary>
    public double Tolerance { get; init; } = 1e-8;

    /// <summary>The most Newton steps in one solve. Enforcing reactive limits takes several solves.</summary>
    public int MaxIterations { get; init; } = 20;

    /// <summary>Whether a bus lets go of its voltage when its units reach their reactive limits. Off, as in MATPOWER.</summary>
    public bool EnforceReactiveLimits { get; init; }

    /// <summary>MW by generator number, in place of <see cref="Generator.Output"/>.</summary>
    public IReadOnlyDictionary<int, double> Dispatch { get; init; } = ReadOnlyDictionary<int, double>.Empty;

    /// <summary>MW by DC line number, in place of <see cref="DcLine.Flow"/>.</summary>
    public IReadOnlyDictionary<int, double> DcFlows { get; init; } = ReadOnlyDictionary<int, double>.Empty;

    /// <summary>MW by bus number, injected at unity power factor on top of the grid's own units and loads.</summary>
    public IReadOnlyDictionary<int, double> Injections { get; init; } = ReadOnlyDictionary<int, double>.Empty;
}
