using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>
/// A price taker's best quantity at any price, where periods are independent. Its expected profit, Σ probability × (price × q +
/// g(q)), is linear between the kinks of the scenarios' g, so the best tick is beside one of those or at an end.
/// </summary>
internal static class PriceTakerSearch
{
    // The work grows with the square of the scenarios. With more, the general search is quicker.
    private const int MostScenarios = 100;

    /// <summary>Each period's operations by scenario, or null if the study is of another kind.</summary>
    public static Operation[][]? Find(OfferingInputs inputs, StaircaseTable staircases)
    {
        var (days, ticks) = (staircases.Scenarios, inputs.PriceTicks);
        bool suits = inputs.SettlesEachPeriodAlone && days.Count <= MostScenarios && !ticks.IsEmpty
            && inputs.Study.Producer is { PriceSteps: 0, Quantity: OfferQuantity.DayAhead }
            && days.Periods.SelectMany(staircases.In).All(TakesAnything);
        return suits ? [.. days.Periods.Select(t => Best(inputs, staircases.In(t), t))] : null;

        bool TakesAnything(Staircase market) =>
            market.Curve
                is { Steps: [{ UpTo: double.PositiveInfinity } sale], Buying.Steps: [{ UpTo: double.PositiveInfinity } bid] }
            && sale.Price == -bid.Price && ticks.Below(sale.Price) is not null && ticks.Above(sale.Price) is not null;
    }

    private static Operation[] Best(OfferingInputs inputs, Staircase[] markets, int period)
    {
        var scenarios = inputs.Study.Scenarios.Scenarios;
        var ticks = new Ticks(inputs.Study.Ticks.Quantity, 0 - inputs.Reach.BuyCapacity, inputs.Reach.Capacity);
        List<double> candidates = [ticks.First, 0, ticks.Last];
        Position[] positions = [.. scenarios.Select(s => inputs.PositionAt(s.Index, period))];
        foreach (double kink in positions.SelectMany(position => position.Kinks().Distinct()))
            ticks.AddAround(kink, candidates);

        double[] quantities = Dense.SortedDistinct(candidates), profits = new double[quantities.Length];
        foreach (var scenario in scenarios)
        {
            (double Cleared, double Income)[] corners = [.. positions[scenario.Index].Corners(ticks.First, ticks.Last)];
            double price = markets[scenario.Index].Curve.PriceWithoutTrade;
            for (int at = 0, next = 1; at < quantities.Length && corners.Length > 1; at++)
            {
                while (quantities[at] > corners[next].Cleared)
                    next++;
                var (from, to) = (corners[next - 1], corners[next]);
                double income =
                    double.Lerp(from.Income, to.Income, (quantities[at] - from.Cleared) / (to.Cleared - from.Cleared));
                profits[at] += scenario.Probability * (price * quantities[at] + income);
            }
        }

        // Of equally good quantities, the one nearest to the expected output deviates least.
        double most = profits.Max(), output = scenarios.Sum(s => s.Probability * positions[s.Index].Available);
        double best = quantities.Where((_, at) => profits[at] >= most - Ties.Width(most)).MinBy(each => Math.Abs(each - output));
        var offer = new OfferCurve(best >= 0
            ? new OfferStep(OrderSide.Sell, inputs.PriceTicks.First, best)
            : new(OrderSide.Buy, inputs.PriceTicks.Last, -best));
        return Array.ConvertAll(markets, _ => new Operation(offer));
    }
}
