using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>Delivers power outside the market for one hour, at an agreed price.</summary>
/// <param name="Quantity">The MW agreed.</param>
/// <param name="Price">What the buyer pays for a MWh.</param>
public sealed record BilateralContract(double Quantity, double Price) : IComponent<Delivery>
{
    /// <summary>The least that the seller may choose to deliver, in MW. By default the whole quantity is firm.</summary>
    public double? Minimum { get; init; }

    /// <inheritdoc/>
    public Delivery AddTo(Model model) => Delivery.Add(model, "bilateral", Minimum ?? Quantity, Quantity, Price);
}

/// <summary>Serves a plant's own customers for one hour. <see cref="Elasticities"/> gives their load under a tariff.</summary>
/// <param name="Quantity">The MW that they take.</param>
/// <param name="Tariff">What they pay for a MWh.</param>
public sealed record InternalLoad(double Quantity, double Tariff) : IComponent<Delivery>
{
    /// <inheritdoc/>
    public Delivery AddTo(Model model) => Delivery.Add(model, "internal_load", Quantity, Quantity, Tariff);
}

/// <summary>A <see cref="BilateralContract"/> or an <see cref="InternalLoad"/> inside a model.</summary>
/// <param name="Power">The MW delivered. Take it from the producer's output.</param>
/// <param name="Income">What it earns. Add it to the objective.</param>
public sealed record Delivery(Variable Power, LinearExpression Income)
{
    internal static Delivery Add(Model model, string name, double least, double most, double price)
    {
        ArgumentNullException.ThrowIfNull(model);
        SeriesBinder.Checked(most, $"{name}, quantity", least: 0);
        if (!(least >= 0 && least <= most))
            throw new InputException($"{name}, minimum", $"it is {Labels.Number(least)}; expected 0 to {Labels.Number(most)}.");
        SeriesBinder.Checked(price, $"{name}, price");
        var power = model.AddVariable(name, least, most);
        return new(power, price * power);
    }
}
