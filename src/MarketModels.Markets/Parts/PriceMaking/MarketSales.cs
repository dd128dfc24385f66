using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets;

/// <summary>
/// A <see cref="PriceMaker"/> inside a model. Its variables follow from the offers, and can be used like any others.
/// </summary>
public sealed class MarketSales
{
    private readonly OfferChoice[] _choices;
    private readonly VariableFamily<Scenario, int>? _income;

    internal MarketSales(
        StaircaseTable staircases, OfferChoice[] choices, VariableFamily<Scenario, int> cleared,
        VariableFamily<Scenario, int> revenue, VariableFamily<Scenario, int>? income, VariableFamily<int> offered,
        VariableFamily<int> bid) =>
        (Staircases, _choices, Cleared, Revenue, _income, Offered, Bid) =
            (staircases, choices, cleared, revenue, income, offered, bid);

    /// <summary>The markets that it meets, with their scenarios and periods.</summary>
    public StaircaseTable Staircases { get; }

    /// <summary>The MW sold, by scenario and period. Purchases are negative.</summary>
    public VariableFamily<Scenario, int> Cleared { get; }

    /// <summary>The price times the MW cleared: the revenue of an hour.</summary>
    public VariableFamily<Scenario, int> Revenue { get; }

    /// <summary><see cref="PriceMaker.Income"/> at the MW cleared.</summary>
    /// <exception cref="InvalidOperationException">The price maker has none.</exception>
    public VariableFamily<Scenario, int> Income =>
        _income ?? throw new InvalidOperationException("This price maker has no Income. Set PriceMaker.Income.");

    /// <summary>The MW of all steps that sell, by period.</summary>
    public VariableFamily<int> Offered { get; }

    /// <summary>The MW of all steps that buy, by period.</summary>
    public VariableFamily<int> Bid { get; }

    /// <summary>The offer to submit for a period, counted from 1.</summary>
    /// <exception cref="InvalidOperationException">The solution has no values, or is of another model.</exception>
    public OfferCurve Offer(Solution solution, int period)
    {
        ArgumentNullException.ThrowIfNull(solution);
        var store = Offered[period].Store;
        return new(_choices[period - 1].Read(column => solution.Value(new Variable(store, column))));
    }
}
