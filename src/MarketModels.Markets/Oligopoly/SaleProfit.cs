namespace MarketModels.Markets;

/// <summary>
/// What an agent earns per hour by a day-ahead sale, up to a constant. It is exact without balancing, load reduction and CVaR,
/// and otherwise guides the line search.
/// </summary>
internal static class SaleProfit
{
    /// <summary>For a period, from 0. A company counts as on, and its profit is relative to being off.</summary>
    public static Func<Sale, double> Of(PlayedRound played, int agent, int t)
    {
        var (desk, round) = (played.Simulation.Desks[agent], played.Round);
        var (scenarios, own) = (desk.Tree.Scenarios.Scenarios, round.DayAhead.Members[agent][t]);
        if (desk.Agent is GeneratingCompany { Unit: var unit })
        {
            var cost = CostOfAward(played, agent, t, unit);
            return sale => sale.Price * sale.Sold - cost(sale.Sold) + (sale.ReservePrice - unit.ReservePrice) * sale.Reserve;
        }
        if (desk.Agent is WindProducer wind)
        {
            (double Probability, double Mw)[] outputs =
                [.. scenarios.Select(s => (s.Probability, desk.Quantity(s.Index, t + 1)))];
            return sale => sale.Price * (sale.Sold + outputs.Sum(output => output.Probability
                * (output.Mw - sale.Sold) * (output.Mw > sale.Sold ? wind.SurplusRatio : wind.ShortageRatio)));
        }
        var balancing = desk.OutlookOf(new(Mean(real => real.Price), -own.Offered, 0), Mean(real => real.Sensitivity));
        return sale => -sale.Price * (own.Wanted - sale.Sold) - (sale.ReservePrice + balancing.PriceAt(-sale.Sold)) * sale.Sold;

        double Mean(Func<Standing, double> value) =>
            scenarios.Sum(s => s.Probability * value(round.Balancing[s.Index].Members[agent][t]));
    }

    // In balancing it moves from an award q by y = (b − marginal cost at q) / slope, at today's prices b.
    private static Func<double, double> CostOfAward(PlayedRound played, int agent, int t, ThermalUnit unit)
    {
        if (played.Round.Offers[agent]?[t] is not { Slope: > 0 and var slope })
            return unit.Cost.ValueAt;
        var desk = played.Simulation.Desks[agent];
        var cost = desk.AtCost(t + 1);
        (double Probability, double Price)[] prices = [.. desk.Tree.Scenarios.Scenarios.Select(
            s => (s.Probability, played.Round.Balancing[s.Index].Members[agent][t].Price))];
        return award => prices.Sum(real =>
        {
            double output =
                Math.Clamp(award + (real.Price - cost.Price - cost.Slope * award) / slope, unit.MinOutput, unit.MaxOutput);
            return real.Probability * (unit.Cost.ValueAt(output) - real.Price * (output - award));
        });
    }
}
