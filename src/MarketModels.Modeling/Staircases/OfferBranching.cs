namespace MarketModels.Modeling;

/// <summary>
/// Splits a mix of offers at a point (price, quantity): every offer's curve passes it on one side or the other. Between two
/// neighbouring prices of the mix, its curves enclose a rectangle, and the point lies in the one whose corners differ most in
/// their outcome. With one rung, that comes to splitting the range of prices or the range of quantities.
/// </summary>
internal static class OfferBranching
{
    /// <summary>Two gates, each of which shuts out a part of the mix, or null if all its offers are the same.</summary>
    public static Gate[]? Split(Mix mix)
    {
        var (best, bestScore) = ((Gate[]?)null, -1.0);
        for (int side = 0; side < Ladder.Sides; side++)
        {
            double[] prices = mix.PricesOn(side);
            for (int band = 0; band < prices.Length; band++)
            {
                double next = band + 1 < prices.Length ? prices[band + 1] : double.PositiveInfinity;
                if (InBand(mix, side, prices[band], next) is var (gates, score) && score > bestScore)
                    (best, bestScore) = (gates, score);
            }
        }
        return best;
    }

    private static (Gate[] Gates, double Score)? InBand(Mix mix, int side, double low, double high)
    {
        var (choice, rules) = (mix.Choice, mix.Choice.Rules[side]);
        double[] supplies = Array.ConvertAll(mix.Shares, entry => entry.Column.Offer.Supply(side, low));
        double least = supplies.Min(), most = supplies.Max();
        if (least == most)
            return null;

        bool onPrice = choice.MostSteps == 1 && double.IsFinite(high);
        double quantity = onPrice ? 0 : Math.Clamp(QuantityFor(mix, side, low, least, most), least, most);
        if (quantity >= most)
            quantity = least;
        double after = Math.Min(rules.After(quantity) ?? most, supplies.Where(supply => supply > quantity).Min());
        if (onPrice && least > 0)
            return null;
        double price = double.IsFinite(high) ? MiddlePrice(choice, side, low, high)
            : choice.MostRungs == 1 ? double.PositiveInfinity
            : MiddlePrice(choice, side, low, Math.BitIncrement(rules.HighestPrice));
        double share = mix.Shares.Where((_, index) => supplies[index] > quantity).Sum(entry => entry.Share);
        return (
            [new(side, price, 0, quantity), new(side, price, after, double.PositiveInfinity)],
            share * (1 - share) * (1e-12 + mix.Distance(Outcome([new(low, most)]), Outcome([new(low, least), new(high, most)]))));

        // Only the outputs that the distance needs, and whether or not the rules allow the offer.
        double[] Outcome(Rung[] rungs)
        {
            var offer = Ladder.Of(other => other == side ? rungs.Where(rung => double.IsFinite(rung.Price)) : []);
            double[] outputs = new double[mix.Weights.Length];
            for (int s = 0; s < choice.ScenarioCount; s++)
            {
                var (cleared, paid, _) = choice.Meet(offer, s);
                (outputs[s], outputs[choice.RevenueAt(s)]) = (cleared, paid * cleared);
                outputs[choice.IncomeAt(s)] = choice.Incomes?[s].At(cleared) ?? 0;
            }
            outputs[choice.TotalAt(side)] = offer.Supply(side);
            return outputs;
        }
    }

    // The nearest edge of the mean's cell, which ends the splitting sooner than the mean itself would. Within a cell, the mean.
    private static double QuantityFor(Mix mix, int side, double price, double least, double most)
    {
        var rules = mix.Choice.Rules[side];
        double mean = Math.Max(least, mix.Mean.Supply(side, mix.Choice.MostSteps == 0 ? double.PositiveInfinity : price));
        if (mean == 0)
            return 0;
        var cell = Corridor.CellOf(mix.Choice, Ladder.Of(other => other == side ? [new(price, mean)] : [])).Gates[0];
        double below = rules.IsFavoured ? cell.Least - 3.5 * Ties.Width(cell.Least) : rules.LastBefore(cell.Least);
        bool splitsBelow = cell.Least > least, splitsAbove = cell.Most < most;
        return rules.AtMost(
            splitsAbove && (!splitsBelow || cell.Most - mean <= mean - below) ? cell.Most : splitsBelow ? below : mean);
    }

    // The median of the steps' prices from one price up to, but not at, another.
    private static double MiddlePrice(OfferChoice choice, int side, double low, double high)
    {
        double[] between = [.. choice.Stairs[side].SelectMany(stairs => stairs.Prices)
            .Where(price => price > low && price < high).Order()];
        return between.Length == 0 ? low : Math.Max(low, choice.Rules[side].PriceUnder(between[between.Length / 2]) ?? low);
    }
}
