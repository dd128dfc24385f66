using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>
/// An offer with its award in each scenario. Without one <paramref name="Quantity"/>, each scenario has its own.
/// </summary>
internal sealed record ChosenOffer(double Price, double? Quantity, double[] Offered, Award[] Awards)
{
    /// <summary>In a plan, by scenario, the whole offer and what the plant does.</summary>
    public Operation[]? Operations { get; init; }

    /// <summary>Without a common quantity, each scenario offers what clears in it.</summary>
    public static ChosenOffer Of(double price, double? quantity, Award[] awards) =>
        new(price, quantity, Array.ConvertAll(awards, award => quantity ?? award.Cleared), awards);
}

/// <summary>One period of a study with its price staircases, from which any award's whole outcome follows.</summary>
internal sealed record PeriodMarket(OfferingInputs Inputs, int Period, PriceCurve[] Staircases)
{
    public double Mean(Func<int, double> byScenario)
    {
        double mean = 0;
        foreach (var scenario in Inputs.Study.Scenarios.Scenarios)
            mean += scenario.Probability * byScenario(scenario.Index);
        return mean;
    }

    public double ProfitOf(ChosenOffer offer) => Inputs.Study.PeriodHours * Mean(s => offer.Awards[s].Profit);

    /// <summary>The expected output that is left for the market, at its expected cost.</summary>
    public (double Price, double Quantity) CompetitiveOffer()
    {
        var producer = Inputs.Study.Producer;
        Position[] positions = [.. Enumerable.Range(0, Staircases.Length).Select(s => Inputs.PositionAt(s, Period))];
        double cost = Ties.Nearest(Mean(s => positions[s].Cost), [positions[0].Cost]);
        return (Math.Clamp(cost, producer.PriceFloor, producer.PriceCap),
            Math.Clamp(Mean(s => positions[s].Available), 0, producer.Capacity));
    }

    public ScenarioOutcome OutcomeOf(ChosenOffer offer, int scenario)
    {
        var (position, (cleared, price, _)) = (Inputs.PositionAt(scenario, Period), offer.Awards[scenario]);
        var operation = offer.Operations?[scenario] ?? default;
        var plant = position.Balance(cleared - operation.Stored - operation.PartsPower) with
        {
            Cleared = cleared,
            Storage = operation.Stored,
            StorageLevel = operation.Level,
            Parts = operation.PartsPower,
        };
        double hours = Inputs.Study.PeriodHours, others = Staircases[scenario].CostAt(cleared);
        double asOffered = operation.Offer?.Ladder.CostOf(cleared) ?? offer.Price * cleared;
        return new(
            Inputs.Study.Scenarios.Scenarios[scenario], offer.Offered[scenario], price, plant,
            position.Money(plant, price, hours) with { Parts = hours * operation.PartsIncome },
            Welfare: 0 - hours * (others + asOffered), TrueWelfare: 0 - hours * (others + position.Cost * cleared));
    }
}
