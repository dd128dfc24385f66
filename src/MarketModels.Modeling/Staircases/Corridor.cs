namespace MarketModels.Modeling;

/// <summary>Holds what one side offers at a price or below between two quantities.</summary>
internal readonly record struct Gate(int Side, double Price, double Least, double Most);

/// <summary>A set of offers: those whose curve passes through some gates.</summary>
internal sealed class Corridor(Gate[] gates, double[][]? prices = null)
{
    public static Corridor Open { get; } = new([]);

    public Gate[] Gates => gates;

    /// <summary>By side, the only prices that are allowed, or null for any.</summary>
    public double[][]? Prices => prices;

    /// <summary>The offer alone.</summary>
    public static Corridor Exactly(Ladder offer) =>
        Around(offer, (side, index) => (offer[side][index].Total, offer[side][index].Total));

    /// <summary>
    /// The cell of an offer: those with its prices, and with totals that leave every scenario on the same step and the same
    /// straight piece of its income. Outputs are linear in the totals there, so a mix of such offers is a real one.
    /// </summary>
    public static Corridor CellOf(OfferChoice choice, Ladder offer) => Around(offer, (side, index) =>
    {
        var (rules, (price, total)) = (choice.Rules[side], offer[side][index]);
        double next = index + 1 < offer[side].Length ? offer[side][index + 1].Price : Stairs.Endless;
        double low = price - Ties.Margin(price), high = next + Ties.Margin(next), least = 0, most = rules.Most;
        for (int s = 0; s < choice.ScenarioCount; s++)
        {
            var stairs = choice.Stairs[side][s];
            double from = double.PositiveInfinity, to = 0;
            for (int step = 0; step < stairs.Ends.Length && stairs.Prices[step] >= low; step++)
            {
                if (step + 1 == stairs.Ends.Length || stairs.Prices[step + 1] <= high)
                    StopAt(stairs.Ends[step]);
                if (stairs.Prices[step] <= high)
                    (from, to) = (Math.Min(from, stairs.StartOf(step)), stairs.Ends[step]);
            }
            foreach (double point in choice.Incomes?[s].Points ?? [])
            {
                if (Ladder.SignOf(side) * point is var kink && kink > from && kink < to)
                    StopAt(kink);
            }
        }
        return (least, most);

        void StopAt(double end)
        {
            if (rules.IsPast(total, end))
                least = Math.Max(least, Math.Min(total, rules.FirstPast(end) ?? total));
            else
                most = Math.Min(most, Math.Max(total, rules.LastBefore(end)));
        }
    });

    public Corridor With(Gate gate) => new([.. gates, gate], prices);

    public bool Allows(Ladder offer)
    {
        foreach (var (side, price, least, most) in gates)
        {
            if (offer.Supply(side, price) is var supply && (supply < least || supply > most))
                return false;
        }
        for (int side = 0; prices is not null && side < Ladder.Sides; side++)
        {
            foreach (var rung in offer[side])
            {
                if (!prices[side].Contains(rung.Price))
                    return false;
            }
        }
        return true;
    }

    /// <summary>The least total from which a rung at this price can start, and the most at which it can end.</summary>
    public (double From, double To) RoomAt(int side, double price)
    {
        double from = 0, to = double.PositiveInfinity;
        foreach (var gate in gates)
        {
            if (gate.Side == side && gate.Price < price)
                from = Math.Max(from, gate.Least);
            else if (gate.Side == side)
                to = Math.Min(to, gate.Most);
        }
        return (from, to);
    }

    /// <summary>The least that a side must offer in all.</summary>
    public double LeastTotal(int side) =>
        gates.Where(gate => gate.Side == side).Select(gate => gate.Least).DefaultIfEmpty().Max();

    private static Corridor Around(Ladder offer, Func<int, int, (double Least, double Most)> rangeOf)
    {
        var around = new List<Gate>();
        for (int side = 0; side < Ladder.Sides; side++)
        {
            for (int index = 0; index < offer[side].Length; index++)
            {
                var (least, most) = rangeOf(side, index);
                around.Add(new(side, offer[side][index].Price, least, most));
            }
        }
        return new([.. around],
            [Array.ConvertAll(offer.Selling, rung => rung.Price), Array.ConvertAll(offer.Buying, rung => rung.Price)]);
    }
}
