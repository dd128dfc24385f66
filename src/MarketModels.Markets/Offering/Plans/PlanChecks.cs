using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets;

/// <summary>Checks what a study asks of its plan, before any market is cleared.</summary>
internal static class PlanChecks
{
    public static void Run(OfferingStudy study)
    {
        if (!study.HasPlan)
            return;
        var (producer, days) = (study.Producer, study.Scenarios);
        ScenarioSet.CheckMarkets(days.Count, days.PeriodCount, PriceMaker.MostMarkets);
        PriceMaker.CheckedSteps(producer.PriceSteps ?? 1, "producer.priceSteps");
        CheckRiskWeight(producer.RiskWeight ?? 0, "producer.riskWeight");
        if (producer.ConfidenceLevel is { } level && !(level is >= 0 and < 1))
        {
            throw new InputException(
                "producer.confidenceLevel", $"it is {Labels.Number(level)}; expected at least 0 and below 1, such as 0.95.");
        }
        producer.Storage?.Check(days.PeriodCount * study.PeriodHours, "producer.storage");
        if (study.DrExchange is not null && study.Regulating == RegulatingPrices.None)
            throw new InputException("drExchange", "its prices are shares of the regulating prices, and the study has none.");
        if (study.Parts.Count > 0 && producer.Quantity == OfferQuantity.PerScenario)
        {
            throw new InputException(
                "producer.quantity", "perScenario plans each scenario alone, and a part may tie them together. Use dayAhead.");
        }
        if (study.Staircases is not { Scenarios: var given })
            return;
        if ((given.Count, given.PeriodCount) != (days.Count, days.PeriodCount))
            throw new InputException("staircases", "they are not for the study's scenarios and periods.");
        if (study.Generators.Count + study.Demands.Count + study.DemandResponse.Count > 0)
            throw new InputException("staircases", "they stand for the whole market, so the study can have no rivals or bids.");
    }

    public static void CheckRiskWeight(double weight, string place)
    {
        if (!(weight is >= 0 and <= 1e6))
            throw new InputException(place, $"it is {Labels.Number(weight)}; expected a number from 0 to 1000000.");
    }
}
