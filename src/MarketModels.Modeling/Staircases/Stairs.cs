namespace MarketModels.Modeling;

/// <summary>Where an offer meets a market.</summary>
/// <param name="Quantity">The least that clears.</param>
/// <param name="Price">What it is paid.</param>
/// <param name="Tied">How much more the market may take, at no gain or loss to itself.</param>
internal readonly record struct Meeting(double Quantity, double Price, double Tied);

/// <summary>
/// A market's price as one <see cref="Ladder"/> side's quantity rises from 0. Ends rise and prices fall. Past the last end the
/// market takes no more.
/// </summary>
internal sealed record Stairs(double[] Ends, double[] Prices)
{
    /// <summary>The end of a step that has none. It is finite so that margins can be taken of it.</summary>
    public const double Endless = 1e18;

    public static Stairs None { get; } = new([], []);

    /// <summary>
    /// Whether a quantity has left a step. Exactly at its end the price may be either step's, and is the worse unless ties
    /// favour the offer.
    /// </summary>
    public static bool IsPast(double quantity, double end, bool favoured) =>
        end == 0 || (favoured ? quantity > end + Ties.Width(end) : quantity >= end - Ties.Margin(end));

    public double StartOf(int step) => step == 0 ? 0 : Ends[step - 1];

    public double PriceAt(double quantity, bool favoured)
    {
        int step = 0;
        while (step < Ends.Length && IsPast(quantity, Ends[step], favoured))
            step++;
        return step < Ends.Length ? Prices[step] : double.NegativeInfinity;
    }

    /// <summary>
    /// The rising offer crosses the falling stairs once: along a rung, at its price, or between two, at the stairs'.
    /// </summary>
    public Meeting Meet(ReadOnlySpan<Rung> rungs, bool favoured)
    {
        double from = 0;
        foreach (var (price, total) in rungs)
        {
            double taken = EndAbove(price + Ties.Margin(price)), mayTake = Math.Min(EndAbove(price - Ties.Margin(price)), total);
            if (IsPast(from, taken, favoured))
                return Meeting(from, Math.Min(price, PriceAt(from, favoured)), mayTake);
            if (IsPast(total, taken, favoured))
                return Meeting(Math.Min(taken, total), price, mayTake);
            from = total;
        }
        return Meeting(from, PriceAt(from, favoured), from);

        static Meeting Meeting(double least, double price, double most) =>
            new(least, double.IsFinite(price) ? price : 0, most - least > Ties.Margin(most) ? most - least : 0);
    }

    /// <summary>The end of the last step that pays more than a price.</summary>
    public double EndAbove(double price)
    {
        int step = 0;
        while (step < Prices.Length && Prices[step] > price)
            step++;
        return StartOf(step);
    }
}
