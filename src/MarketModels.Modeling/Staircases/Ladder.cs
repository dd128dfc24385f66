namespace MarketModels.Modeling;

/// <summary>One price of an offer, with all that is offered at it or below.</summary>
internal readonly record struct Rung(double Price, double Total);

/// <summary>
/// An offer curve. Side 0 sells. Side 1 buys, and is kept as its mirror image, with prices and quantities negated: that makes
/// buying a case of selling with the same revenue. On each side both prices and totals rise strictly.
/// </summary>
internal sealed record Ladder(Rung[] Selling, Rung[] Buying)
{
    public const int Sides = 2;

    public static Ladder Empty { get; } = new([], []);

    public Rung[] this[int side] => side == 0 ? Selling : Buying;

    /// <summary>Whether every bid lies below every offer.</summary>
    public bool IsOrderly => Selling.Length == 0 || Buying.Length == 0 || Selling[0].Price + Buying[0].Price > 0;

    /// <summary>The factor that turns a side's prices and quantities into the market's.</summary>
    public static int SignOf(int side) => 1 - 2 * side;

    /// <summary>From each side's rungs in the order of their prices. Those that add nothing are left out.</summary>
    public static Ladder Of(Func<int, IEnumerable<Rung>> rungsOf) => new(Rising(rungsOf(0)), Rising(rungsOf(1)));

    /// <summary>All that a side offers at a price or below.</summary>
    public double Supply(int side, double price = double.PositiveInfinity)
    {
        double total = 0;
        foreach (var rung in this[side])
            total = rung.Price <= price ? rung.Total : total;
        return total;
    }

    /// <summary>What the offer asks for a quantity, rung by rung. For a purchase, the negative of what it bids.</summary>
    public double CostOf(double cleared)
    {
        double cost = 0, from = 0;
        foreach (var (price, total) in cleared < 0 ? Buying : Selling)
            (cost, from) = (cost + price * Math.Max(0, Math.Min(total, Math.Abs(cleared)) - from), total);
        return cost;
    }

    private static Rung[] Rising(IEnumerable<Rung> rungs)
    {
        var kept = new List<Rung>();
        foreach (var rung in rungs)
        {
            if (rung.Total > (kept.Count == 0 ? 0 : kept[^1].Total))
                kept.Add(rung);
        }
        return [.. kept];
    }
}
