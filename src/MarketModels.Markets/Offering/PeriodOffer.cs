using System.Collections;

namespace MarketModels.Markets;

/// <summary>An offer for one period, and what becomes of it in each scenario. Immutable and thread-safe.</summary>
public class Offer
{
    private readonly PeriodMarket _market;
    private readonly ChosenOffer _chosen;

    internal Offer(PeriodMarket market, ChosenOffer chosen, double? profit = null)
    {
        (_market, _chosen, Scenarios) = (market, chosen, new Outcomes(this));
        Quantity = chosen.Quantity ?? market.Mean(s => chosen.Offered[s]);
        ExpectedProfit = profit ?? market.ProfitOf(chosen);
        MeanPrice = market.Mean(s => chosen.Awards[s].Price);
    }

    /// <summary>The period, counted from 1.</summary>
    public int Period => _market.Period;

    /// <summary>The price to ask for a MWh. Of several steps, the lowest that sells, or else the highest that buys.</summary>
    public double Price => _chosen.Price;

    /// <summary>The MW to offer, less those to bid for; with a quantity for each scenario, the expected one.</summary>
    public double Quantity { get; }

    /// <summary>The whole offer, step by step; with a quantity for each scenario, one step with the expected quantity.</summary>
    public OfferCurve Curve => _chosen is { Quantity: not null, Operations: [var common, ..] }
        ? common.Offer
        : new(Quantity >= 0
            ? new OfferStep(OrderSide.Sell, Price, Quantity)
            : new(OrderSide.Buy, _market.Inputs.PriceTicks.Last, -Quantity));

    /// <summary>What happens in each scenario.</summary>
    public IReadOnlyList<ScenarioOutcome> Scenarios { get; }

    /// <summary>The period's expected profit.</summary>
    public double ExpectedProfit { get; }

    /// <summary>The expected price at the producer's bus.</summary>
    public double MeanPrice { get; }

    internal PeriodMarket PeriodMarket => _market;

    internal ChosenOffer Chosen => _chosen;

    /// <summary>The expected value of anything over the scenarios.</summary>
    public double Expected(Func<ScenarioOutcome, double> value) =>
        Scenarios.Sum(outcome => outcome.Scenario.Probability * value(outcome));

    // An outcome is worked out when it is read, since a large study has millions.
    private sealed class Outcomes(Offer offer) : IReadOnlyList<ScenarioOutcome>
    {
        public int Count => offer._chosen.Awards.Length;

        public ScenarioOutcome this[int index] => (uint)index < Count
            ? offer._market.OutcomeOf(offer._chosen, index)
            : throw new ArgumentOutOfRangeException(nameof(index));

        public IEnumerator<ScenarioOutcome> GetEnumerator() => Enumerable.Range(0, Count).Select(s => this[s]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}

/// <summary>
/// The best offer for one period when ties go the producer's way, and the offers to compare it with. In a study with a plan, it
/// is the safe offer.
/// </summary>
public sealed class PeriodOffer : Offer
{
    internal PeriodOffer(
        PeriodMarket market, ChosenOffer chosen, Offer safe, Offer replayed, Offer competitive, MeanMarket means,
        double valueOfPerfectInformation)
        : base(market, chosen) =>
        (Safe, Replayed, Competitive, Market, ValueOfPerfectInformation) =
        (safe, replayed, competitive, means, valueOfPerfectInformation);

    /// <summary>The best offer on the market's ticks when ties go against the producer, with those worst outcomes.</summary>
    public Offer Safe { get; }

    /// <summary>The safe offer, with the outcomes of an ordinary clearing of each scenario.</summary>
    public Offer Replayed { get; }

    /// <summary>The expected output, net of the contract and the internal load, offered at its expected cost.</summary>
    /// <remarks>
    /// Its expected profit is NaN where the plant has a store or parts, which it leaves idle, or may not deviate.
    /// </remarks>
    public Offer Competitive { get; }

    /// <summary>The expected prices, dispatch and flows of the whole market under the best offer.</summary>
    public MeanMarket Market { get; }

    /// <summary>How much more a quantity for each scenario earns than one quantity for all. NaN in a plan.</summary>
    public double ValueOfPerfectInformation { get; }

    /// <summary>
    /// The price at the producer's bus as its sales rise, in the scenario with this index. The steps end at its capacity, where
    /// the grid takes no more, or with the first below the floor. Where it may buy, they begin at its greatest purchase.
    /// </summary>
    public IReadOnlyList<PriceStep> Staircase(int scenario) => [.. PeriodMarket.Staircases[scenario].AllSteps()];

    internal double StaircaseStart(int scenario) => PeriodMarket.Staircases[scenario].Start;
}
