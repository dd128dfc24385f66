using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets;

/// <summary>What a plan expects of one period, as means over its scenarios.</summary>
/// <param name="Cleared">The MW sold.</param>
/// <param name="Stored">The MW that the store gives.</param>
/// <param name="Level">The MWh in it at the period's end.</param>
internal readonly record struct Expectation(double Cleared, double Stored, double Level);

/// <summary>All that is fixed before a day: the offers and, if they come from a plan, what it expects.</summary>
internal sealed record GivenOffers(OfferCurve[] Offers, Expectation[]? Expected = null)
{
    public static GivenOffers Of(IReadOnlyList<ChosenOffer> plan, ScenarioSet days) => new(
        [.. plan.Select(period => period.Operations![0].Offer)],
        [.. plan.Select(period => new Expectation(
            days.Scenarios.Sum(s => s.Probability * period.Awards[s.Index].Cleared),
            days.Scenarios.Sum(s => s.Probability * period.Operations![s.Index].Stored),
            days.Scenarios.Sum(s => s.Probability * period.Operations![s.Index].Level)))]);

    public static GivenOffers Of(OfferingResult plan)
    {
        if (!plan.IsComplete)
            throw new InputException("offers", $"not every period has one: the status of their study is {plan.Status}.");
        CheckIsReal(plan.Study.Producer);
        return plan.Study.HasPlan
            ? Of([.. plan.Periods.Select(period => period.Chosen)], plan.Study.Scenarios)
            : new([.. plan.Periods.Select(period => period.Safe.Curve)]);
    }

    public static void CheckIsReal(Producer producer)
    {
        if (producer.Quantity == OfferQuantity.PerScenario)
            throw new InputException("producer.quantity", "perScenario knows the scenario, so it is no bid. Use dayAhead.");
    }

    /// <summary>Refuses what the producer could not submit, or the study could not settle.</summary>
    public void Check(OfferingInputs inputs)
    {
        var (study, producer) = (inputs.Study, inputs.Study.Producer);
        CheckIsReal(producer);
        if (study.Parts.Count > 0)
            throw new InputException("parts", "they are planned with the whole day known, so they cannot be settled.");
        if (Offers.Length != study.Scenarios.PeriodCount)
        {
            throw new InputException(
                "offers", $"there are {Labels.Of(Offers.Length)} for {Labels.Of(study.Scenarios.PeriodCount)} periods.");
        }
        foreach (var (index, offer) in Offers.Index())
        {
            string? fault = offer is null ? "it is null"
                : Passes(offer.Ladder.Supply(0), producer.Capacity) ? "it sells more than producer.capacity"
                : Passes(offer.Ladder.Supply(1), inputs.Reach.BuyCapacity) ? "it buys more than producer.buyCapacity"
                : offer.Steps.Any(step => Passes(step.Price, producer.PriceCap) || Passes(producer.PriceFloor, step.Price))
                    ? "a price lies outside producer.priceFloor and priceCap"
                    : null;
            if (fault is not null)
                throw new InputException($"the offer of period {Labels.Of(index + 1)}", $"{fault}.");
        }

        static bool Passes(double value, double limit) => value > limit + Ties.Width(limit);
    }
}
