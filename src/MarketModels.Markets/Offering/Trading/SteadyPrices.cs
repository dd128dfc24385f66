using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>
/// A step can ask any price within a range and fare the same in every scenario. A search gives the top of that range, where the
/// least fall of the price on an unseen day rejects it. This moves each step to where an unseen day is least likely to surprise.
/// </summary>
internal static class SteadyPrices
{
    public static Plan Of(OfferingInputs inputs, StaircaseTable staircases, Plan plan) =>
        !inputs.Study.IsForUnseenDay || inputs.Study.Producer.PriceSteps == 0 || plan.Offers is null || inputs.PriceTicks.IsEmpty
            ? plan
            : plan with { Offers = [.. plan.Offers.Select((offer, index) => Moved(inputs, staircases, index + 1, offer))] };

    private static ChosenOffer Moved(OfferingInputs inputs, StaircaseTable staircases, int period, ChosenOffer offer)
    {
        var (producer, given) = (inputs.Study.Producer, offer.Operations![0].Offer.Ladder);
        var ladder = new Ladder([.. given.Selling], [.. given.Buying]);
        Ticks[] ticksOf = [inputs.PriceTicks, new(inputs.Study.Ticks.Price, 0 - producer.PriceCap, 0 - producer.PriceFloor)];
        for (int side = 0; side < Ladder.Sides; side++)
        {
            var (rungs, ticks) = (ladder[side], ticksOf[side]);
            Stairs[] markets = Array.ConvertAll(staircases.In(period), staircase => staircase.Side(side));
            var outcomes = Array.ConvertAll(markets, stairs => stairs.Meet(rungs, favoured: false));
            for (int at = 0; at < rungs.Length; at++)
            {
                var (price, total) = rungs[at];
                double? below = at > 0 ? rungs[at - 1].Price : ladder[1 - side] is [var other, ..] ? 0 - other.Price : null;
                double first = below is { } neighbour ? ticks.Above(neighbour) ?? price : ticks.First;
                double last = at + 1 < rungs.Length ? ticks.Below(rungs[at + 1].Price) ?? price : ticks.Last;
                var (low, high) = (Furthest(first), Furthest(last));
                double? cost = side == 0 && MarginalCost(inputs, period, total) is { } own ? ticks.Nearest(own) : null;

                // What every scenario takes should be taken on any day, though not at a loss; what none takes, on none.
                rungs[at] = new(
                    low == first ? Math.Clamp(cost ?? low, low, high)
                    : cost >= low && cost <= high ? cost.Value
                    : high == last ? high
                    : ticks.Nearest((low + high) / 2),
                    total);

                double Furthest(double limit)
                {
                    if (FaresTheSame(limit))
                        return limit;
                    double same = price;
                    while (ticks.Nearest((same + limit) / 2) is var middle && middle != same && middle != limit)
                        (same, limit) = FaresTheSame(middle) ? (middle, limit) : (same, middle);
                    return same;
                }

                bool FaresTheSame(double asked)
                {
                    rungs[at] = new(asked, total);
                    return markets.Zip(outcomes).All(each => each.First.Meet(rungs, favoured: false) is var now
                        && (now == each.Second
                            || (now.Quantity, now.Tied, each.Second.Quantity, each.Second.Tied) is (0, 0, 0, 0)));
                }
            }
        }
        var curve = new OfferCurve(ladder);
        return PlanSearch.Chosen(inputs, Array.ConvertAll(offer.Operations, each => each with { Offer = curve }), offer.Awards);
    }

    // The mean cost of the dearest unit that a sale needs, where the plant could leave that unit idle.
    private static double? MarginalCost(OfferingInputs inputs, int period, double sold) =>
        inputs.Study.Scenarios.Scenarios.Average(s => inputs.PositionAt(s.Index, period).MarginalCost(sold));
}
