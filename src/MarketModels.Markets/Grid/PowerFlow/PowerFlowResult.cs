namespace MarketModels.Markets;

/// <summary>A bus in a solved power flow.</summary>
/// <param name="Bus">The bus.</param>
/// <param name="Voltage">The magnitude in p.u.; 0 in an island with neither load nor generator.</param>
/// <param name="Angle">The angle in degrees.</param>
public sealed record AcBus(Bus Bus, double Voltage, double Angle);

/// <summary>A line in a solved power flow. Power counts into the line at both ends.</summary>
/// <param name="Line">The line.</param>
/// <param name="FromActive">MW that enter at the first bus.</param>
/// <param name="FromReactive">MVAr that enter at the first bus.</param>
/// <param name="ToActive">MW that enter at the second bus.</param>
/// <param name="ToReactive">MVAr that enter at the second bus.</param>
public sealed record AcLine(Line Line, double FromActive, double FromReactive, double ToActive, double ToReactive)
{
    /// <summary>The MW lost.</summary>
    public double Loss => FromActive + ToActive;

    /// <summary>The MVA at the end that carries more.</summary>
    public double ApparentPower => Math.Max(double.Hypot(FromActive, FromReactive), double.Hypot(ToActive, ToReactive));

    /// <summary><see cref="ApparentPower"/> as a share of the rating; 0 where there is no rating.</summary>
    public double Loading => ApparentPower == 0 ? 0 : ApparentPower / Line.Rating;
}

/// <summary>A generator in a solved power flow.</summary>
/// <param name="Generator">The generator.</param>
/// <param name="Output">Its MW. The first unit at a reference bus takes up the imbalance, whatever its limits.</param>
/// <param name="ReactiveOutput">Its MVAr.</param>
public sealed record AcGenerator(Generator Generator, double Output, double ReactiveOutput);

/// <summary>A DC line in a solved power flow.</summary>
/// <param name="DcLine">The line.</param>
/// <param name="Flow">MW that leave the sending bus.</param>
/// <param name="FromReactiveOutput">MVAr injected at the sending bus.</param>
/// <param name="ToReactiveOutput">MVAr injected at the receiving bus.</param>
public sealed record AcDcLine(DcLine DcLine, double Flow, double FromReactiveOutput, double ToReactiveOutput);

/// <summary>
/// The outcome of an AC power flow. Its lists hold the parts in service, in the grid's order. Unless it has
/// <see cref="Converged"/>, reading a value throws <see cref="InvalidOperationException"/>. Immutable.
/// </summary>
public sealed class PowerFlowResult
{
    // A value within this of its limit is at the limit.
    private const double Slack = 1e-6;

    private readonly State? _state;

    internal PowerFlowResult(int iterations, string failure) => (Iterations, Failure) = (iterations, failure);

    internal PowerFlowResult(int iterations, AcBus[] buses, AcLine[] lines, AcGenerator[] generators, AcDcLine[] dcLines) =>
        (Iterations, _state) = (iterations, new(buses, lines, generators, dcLines));

    /// <summary>Whether a solution was found.</summary>
    public bool Converged => _state is not null;

    /// <summary>Why no solution was found, fit to show a user, or null if one was.</summary>
    public string? Failure { get; }

    /// <summary>Whether it is certain that no solution exists, as for an island with load and no generator.</summary>
    public bool IsInfeasible { get; internal init; }

    /// <summary>
    /// What a reader should know: the grid's own warnings, DC lines whose losses are negative, and a solution that is a
    /// low-voltage root of the equations.
    /// </summary>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>The Newton steps taken in all.</summary>
    public int Iterations { get; }

    /// <summary>The bus voltages.</summary>
    public IReadOnlyList<AcBus> Buses => Solved.Buses.AsReadOnly();

    /// <summary>The flows on the AC lines.</summary>
    public IReadOnlyList<AcLine> Lines => Solved.Lines.AsReadOnly();

    /// <summary>The generators' outputs.</summary>
    public IReadOnlyList<AcGenerator> Generators => Solved.Generators.AsReadOnly();

    /// <summary>The DC lines' flows.</summary>
    public IReadOnlyList<AcDcLine> DcLines => Solved.DcLines.AsReadOnly();

    /// <summary>The MW lost in the AC lines. Shunts and DC lines do not count.</summary>
    public double Losses => Lines.Sum(line => line.Loss);

    /// <summary>The lowest voltage of a live bus, in p.u.</summary>
    public double LowestVoltage => Live.Min(bus => bus.Voltage);

    /// <summary>The highest voltage, in p.u.</summary>
    public double HighestVoltage => Live.Max(bus => bus.Voltage);

    /// <summary>The lines whose apparent power is above their rating.</summary>
    public IReadOnlyList<AcLine> Overloads => [.. Lines.Where(line => line.Loading > 1 + Slack)];

    /// <summary>The live buses whose voltage is outside their limits.</summary>
    public IReadOnlyList<AcBus> VoltageViolations =>
        [.. Live.Where(bus => bus.Voltage < bus.Bus.MinVoltage - Slack || bus.Voltage > bus.Bus.MaxVoltage + Slack)];

    /// <summary>The warning that the grid cannot run at this solution, if there is one.</summary>
    internal string? Doubt { get; init; }

    private IEnumerable<AcBus> Live => Buses.Where(bus => bus.Voltage > 0);

    private State Solved => _state ?? throw new InvalidOperationException($"{Failure} Check Converged before reading values.");

    private sealed record State(AcBus[] Buses, AcLine[] Lines, AcGenerator[] Generators, AcDcLine[] DcLines);
}
