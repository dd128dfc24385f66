using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>What clears of an offer, at what bus price, and the hour's profit.</summary>
internal readonly record struct Award(double Cleared, double Price, double Profit)
{
    /// <summary>Whether it earns more than another, beyond rounding.</summary>
    public bool Beats(Award other) => Profit > other.Profit + Ties.Width(other.Profit);
}

/// <summary>
/// One scenario's price staircase together with the producer's other income g, cut at the corners of both, so that profit is
/// linear on each piece. Point 0 is no injection, and piece i runs from point i − 1 to point i.
/// </summary>
internal sealed class ProfitCurve
{
    private readonly double _priceAtZero;
    private readonly double[] _slopes;

    private ProfitCurve(double probability, PriceCurve staircase, double floor, Position position, List<double> kinks)
    {
        (Probability, Staircase) = (probability, staircase);
        var steps = staircase.Steps;
        _priceAtZero = steps.Length > 0 ? steps[0].Price : staircase.PriceAtZero;
        int most = steps.Length + kinks.Count + 1, next = 0;
        List<double> points = new(most) { 0 }, prices = new(most) { double.PositiveInfinity };
        foreach (var (end, price) in steps)
        {
            while (price >= floor && points[^1] < end)
            {
                double point = next < kinks.Count && kinks[next] < end ? kinks[next++] : end;
                if (point <= points[^1])
                    continue;
                points.Add(point);
                prices.Add(price);
            }
        }
        (Points, Prices) = ([.. points], [.. prices]);
        (Incomes, _slopes) = (Array.ConvertAll(Points, position.IncomeAt), new double[Points.Length]);
        for (int piece = 1; piece < Points.Length; piece++)
            _slopes[piece] = (Incomes[piece] - Incomes[piece - 1]) / (Points[piece] - Points[piece - 1]);
    }

    public double Probability { get; }

    public PriceCurve Staircase { get; }

    /// <summary>The price just past the last point, if the capacity ends the curve; otherwise no more than the floor.</summary>
    public double PriceBeyond => Staircase.PriceBeyond;

    public double[] Points { get; }

    /// <summary>The bus price on each piece. None is below the floor.</summary>
    public double[] Prices { get; }

    /// <summary>g at each point.</summary>
    public double[] Incomes { get; }

    /// <summary>The curves of one period, with prices and quantities that differ only by rounding made equal.</summary>
    public static ProfitCurve[] Of(OfferingStudy study, PriceCurve[] curves, Position[] positions)
    {
        var producer = study.Producer;
        var kinks = Array.ConvertAll(positions, position => position.Kinks());
        List<double> prices = [], quantities = [];
        foreach (var (curve, bends) in curves.Zip(kinks))
        {
            quantities.AddRange(bends);
            foreach (var step in curve.Steps)
            {
                prices.Add(step.Price);
                quantities.Add(step.UpTo);
            }
        }
        var price = Ties.Merge(prices, producer.PriceFloor, producer.PriceCap);
        var quantity = Ties.Merge(quantities, 0, producer.Capacity);
        return [.. curves.Select((curve, s) => new ProfitCurve(
            study.Scenarios.Scenarios[s].Probability,
            curve with { Steps = Array.ConvertAll(curve.Steps, step => new PriceStep(quantity[step.UpTo], price[step.Price])) },
            producer.PriceFloor, positions[s], kinks[s].ConvertAll(kink => quantity[kink])))];
    }

    /// <summary>The slope of g on a piece.</summary>
    public double IncomeSlope(int piece) => _slopes[piece];

    /// <summary>The profit of selling an amount on a piece at the piece's price.</summary>
    public double ProfitOn(int piece, double cleared) => At(piece, cleared, Prices[piece]).Profit;

    /// <summary>The market's answer to an offer. Of several, it is the best for the producer, and then the smallest.</summary>
    public Award Clear(double price, double quantity)
    {
        int piece = 1;
        for (; piece < Points.Length && Prices[piece] > price && quantity > 0; piece++)
        {
            if (quantity <= Points[piece])
                return At(piece, quantity, Prices[piece]);
        }

        // The offer is marginal. Along steps at its own price, the market does not mind how much it takes.
        double idlePrice = quantity > 0 ? Math.Min(price, _priceAtZero) : _priceAtZero;
        var best = piece == 1 ? new(0, idlePrice, Incomes[0]) : At(piece - 1, Points[piece - 1], price);
        for (; piece < Points.Length && Prices[piece] == price && quantity > Points[piece - 1]; piece++)
            best = Better(best, At(piece, Math.Min(quantity, Points[piece]), price));
        return best;
    }

    /// <summary>The market's answer that is worst for the producer. At a step's end, that has the next step's price.</summary>
    public Award ClearAtWorst(double price, double quantity)
    {
        if (quantity == 0)
            return new(0, _priceAtZero, Incomes[0]);
        double margin = Ties.Margin(price);
        int piece = 1;
        for (; piece < Points.Length && Prices[piece] > price + margin; piece++)
        {
            if (quantity < Points[piece] - Ties.Margin(Points[piece]))
                return At(piece, quantity, Prices[piece]);
        }

        var worst = piece == 1
            ? new(0, Math.Min(price, _priceAtZero), Incomes[0])
            : At(piece - 1, Points[piece - 1], piece == Points.Length ? Math.Max(price, PriceBeyond) : price);
        for (; piece < Points.Length && Prices[piece] >= price - margin && quantity > Points[piece - 1]; piece++)
        {
            var further = At(piece, Math.Min(quantity, Points[piece]), price);
            worst = further.Profit < worst.Profit ? further : worst;
        }
        return worst;
    }

    /// <summary>The best point of all, for a producer that knows the scenario.</summary>
    public Award Best()
    {
        var best = new Award(0, _priceAtZero, Incomes[0]);
        for (int piece = 1; piece < Points.Length; piece++)
            best = Better(best, At(piece, Points[piece], Prices[piece]));
        return best;
    }

    private static Award Better(Award smaller, Award larger) => larger.Beats(smaller) ? larger : smaller;

    private Award At(int piece, double cleared, double price) =>
        new(cleared, price, price * cleared + Incomes[piece] + IncomeSlope(piece) * (cleared - Points[piece]));
}
