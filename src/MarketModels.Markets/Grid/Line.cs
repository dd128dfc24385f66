namespace MarketModels.Markets;

/// <summary>An AC line or transformer. Flow is positive from <paramref name="From"/> to <paramref name="To"/>.</summary>
/// <param name="Number">The line's number; in a case file, its row of the branch table, from 1.</param>
/// <param name="From">The number of the first bus, on whose side the tap is.</param>
/// <param name="To">The number of the second bus.</param>
/// <param name="Reactance">Series reactance in p.u. It may be negative, or 0 as for a closed switch.</param>
/// <param name="Rating">The limit in MW (in MVA for an AC flow), or infinity for none.</param>
public sealed record Line(int Number, int From, int To, double Reactance, double Rating = double.PositiveInfinity)
{
    /// <summary>Series resistance in p.u.</summary>
    public double Resistance { get; init; }

    /// <summary>Total charging susceptance in p.u.</summary>
    public double Charging { get; init; }

    /// <summary>The off-nominal turns ratio; 1 for a line.</summary>
    public double Tap { get; init; } = 1;

    /// <summary>The phase shift in degrees. A positive one lowers the flow.</summary>
    public double Shift { get; init; }

    /// <summary>The lowest angle at <see cref="From"/> minus angle at <see cref="To"/>, in degrees.</summary>
    public double MinAngle { get; init; } = double.NegativeInfinity;

    /// <summary>The highest angle at <see cref="From"/> minus angle at <see cref="To"/>, in degrees.</summary>
    public double MaxAngle { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the line is switched in.</summary>
    public bool InService { get; init; } = true;

    /// <inheritdoc/>
    public override string ToString() => FormattableString.Invariant($"line {Number} ({From}-{To})");
}
