using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>The best offer on the market's ticks when every tie goes against the producer.</summary>
internal static class SafeSearch
{
    public static ChosenOffer Find(ProfitCurve[] curves, OfferQuantity mode, Ticks priceTicks, Ticks quantityTicks)
    {
        // Between step prices profit only rises with the price, so the best tick is at one, just below one, or the last.
        List<double> ticks = [priceTicks.Last];
        foreach (var curve in curves)
        {
            foreach (double stepPrice in curve.Prices.AsSpan(1))
                priceTicks.AddAround(stepPrice, ticks);
        }
        double[] prices = Dense.SortedDistinct(ticks);

        if (mode == OfferQuantity.DayAhead)
        {
            var (price, quantity) = OfferSearch.FindSafe(curves, prices, QuantitiesOf(curves, prices, quantityTicks));
            return ChosenOffer.Of(price, quantity, Array.ConvertAll(curves, curve => curve.ClearAtWorst(price, quantity)));
        }
        double common = CommonPrice(curves, prices, quantityTicks);
        var best = Array.ConvertAll(curves, curve => QuantitiesOf([curve], [common], quantityTicks)
            .Select(quantity => (Quantity: quantity, Award: curve.ClearAtWorst(common, quantity)))
            .Aggregate((smaller, larger) => larger.Award.Beats(smaller.Award) ? larger : smaller));
        return new(common, null, Array.ConvertAll(best, one => one.Quantity), Array.ConvertAll(best, one => one.Award));
    }

    // Profit is linear between a curve's points, except along a step at the offer's own price. There it is the least so far,
    // which also bends where a falling piece passes that.
    private static double[] QuantitiesOf(ProfitCurve[] curves, double[] prices, Ticks ticks)
    {
        List<double> quantities = [0, ticks.Last];
        foreach (var curve in curves)
        {
            double least = 0;
            for (int piece = 1; piece < curve.Points.Length; piece++)
            {
                double price = curve.Prices[piece], start = curve.Points[piece - 1], end = curve.Points[piece];
                double atStart = price * start + curve.Incomes[piece - 1], atEnd = price * end + curve.Incomes[piece];
                least = curve.Prices[piece - 1] - price <= 2 * Ties.Margin(price) ? Math.Min(least, atStart) : atStart;
                ticks.AddAround(end, quantities);
                if (atEnd < least && least < atStart && MayBeTied(prices, price))
                    ticks.AddAround(double.Lerp(start, end, (atStart - least) / (atStart - atEnd)), quantities);
            }
        }
        return Dense.SortedDistinct(quantities);
    }

    private static bool MayBeTied(double[] prices, double price) =>
        Array.BinarySearch(prices, price - Ties.Margin(price)) != Array.BinarySearch(prices, price + Ties.Margin(price));

    // The floor is not always best here. A scenario either stops a tick short of a step's end and gets the step's price, or
    // sells all up to that end at the offer's own price.
    private static double CommonPrice(ProfitCurve[] curves, double[] prices, Ticks ticks)
    {
        var profit = new LineSum(prices);
        foreach (var curve in curves)
        {
            double weight = curve.Probability, stoppingShort = curve.Incomes[0];
            int end = prices.Length;
            for (int point = 0; point < curve.Points.Length; point++)
            {
                double sold = curve.Points[point], income = curve.Incomes[point];
                if (point > 0 && ticks.From(curve.Points[point - 1]) is { } low && ticks.Below(sold) is { } high && low <= high)
                    stoppingShort = Math.Max(stoppingShort, Math.Max(curve.ProfitOn(point, low), curve.ProfitOn(point, high)));

                // The offers from `tied` up to `end` get as far as this point, and those below `above` tie with the next step.
                bool isLast = point == curve.Points.Length - 1;
                double next = isLast ? curve.PriceBeyond : curve.Prices[point + 1];
                double margin = double.IsFinite(next) ? Ties.Margin(next) : 0;
                int above = profit.IndexFrom(Math.BitIncrement(next + margin), 0, end);
                int tied = isLast ? 0 : profit.IndexFrom(next - margin, 0, above), overtakes = end;
                double? reaching = ticks.From(sold);
                if (reaching is not null && sold > 0)
                    overtakes = profit.IndexFrom((stoppingShort - income) / sold, above, end);
                profit.Add(overtakes, end, weight * income, weight * sold);
                profit.Add(above, overtakes, weight * stoppingShort, 0);
                if (tied < above)
                {
                    double reached = reaching is { } quantity ? curve.ClearAtWorst(prices[tied], quantity).Profit : stoppingShort;
                    profit.Add(tied, above, weight * Math.Max(stoppingShort, reached), 0);
                }
                end = tied;
            }
        }
        double best = profit.Evaluate();
        return prices[Array.FindLastIndex(profit.Values, value => value >= best - Ties.Width(best))];
    }
}
