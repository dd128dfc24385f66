namespace MarketModels.Markets;

/// <summary>
/// A controllable transfer. A flow f leaves <paramref name="From"/>, and f − (<see cref="FixedLoss"/> +
/// <see cref="LossFactor"/> · f) arrives at <paramref name="To"/>.
/// </summary>
/// <param name="Number">The line's number; in a case file, its row of the DC line table, from 1.</param>
/// <param name="From">The number of the sending bus.</param>
/// <param name="To">The number of the receiving bus.</param>
/// <param name="MinFlow">The lowest flow in MW, at the sending end.</param>
/// <param name="MaxFlow">The highest flow in MW, at the sending end.</param>
public sealed record DcLine(int Number, int From, int To, double MinFlow, double MaxFlow)
{
    /// <summary>MW lost whatever the flow.</summary>
    public double FixedLoss { get; init; }

    /// <summary>MW lost for each MW of flow.</summary>
    public double LossFactor { get; init; }

    /// <summary>The cost per hour of the flow, or null where it is free.</summary>
    public CostCurve? Cost { get; init; }

    /// <summary>Whether the line is switched in.</summary>
    public bool InService { get; init; } = true;

    /// <summary>The set point of a power flow, in MW at the sending end.</summary>
    public double Flow { get; init; }

    /// <summary>The converter at the sending end.</summary>
    public DcTerminal FromTerminal { get; init; } = new();

    /// <summary>The converter at the receiving end.</summary>
    public DcTerminal ToTerminal { get; init; } = new();

    /// <summary>The MW that arrive when <paramref name="flow"/> MW leave.</summary>
    public double Delivered(double flow) => flow - (FixedLoss + LossFactor * flow);

    /// <summary>A warning if the line makes power at this flow, as linear losses do when it runs backwards.</summary>
    internal string? GainWarning(double flow) => -(FixedLoss + LossFactor * flow) is > 1e-6 and var gain
        ? FormattableString.Invariant($"The losses of {this} are negative at a flow of {flow:G6} MW: it makes {gain:G6} MW. ")
            + "For losses in both directions, use two lines that each run one way."
        : null;

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"DC line {Number} ({From}-{To})");
}

/// <summary>One end of a <see cref="DcLine"/> in an AC power flow, where it holds its bus's voltage.</summary>
/// <param name="Voltage">The voltage set point in p.u.</param>
/// <param name="MinReactiveOutput">The lowest reactive injection in MVAr.</param>
/// <param name="MaxReactiveOutput">The highest reactive injection in MVAr.</param>
public sealed record DcTerminal(
    double Voltage = 1, double MinReactiveOutput = double.NegativeInfinity, double MaxReactiveOutput = double.PositiveInfinity);
