using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>
/// A price or a quantity that may vary with the scenario and the period: <c>Scale × series + Offset</c>. A number or the name
/// of a series converts to it.
/// </summary>
/// <param name="Series">
/// The name of a series of the study's scenarios, or null for the constant <paramref name="Offset"/>.
/// </param>
/// <param name="Scale">The factor on the series.</param>
/// <param name="Offset">What is added after scaling.</param>
public readonly record struct Uncertain(string? Series, double Scale = 1, double Offset = 0)
{
    /// <summary>A constant.</summary>
    public static implicit operator Uncertain(double constant) => new(null, 0, constant);

    /// <summary>A series as it is.</summary>
    public static implicit operator Uncertain(string series) => new(series ?? throw new ArgumentNullException(nameof(series)));

    /// <inheritdoc/>
    public override string ToString() =>
        Series is null ? Labels.Number(Offset) : ExpressionText.Of([], [new(0, Scale)], Offset, Name);

    private string Name(int column) => Series!;
}
