using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>The price at the producer's bus as its injection rises from 0: a falling staircase.</summary>
/// <param name="Steps">They end at the capacity, where the grid takes no more, or with the first below the floor.</param>
/// <param name="CostAtZero">The market's cost per hour without the producer, or NaN if only its prices are known.</param>
/// <param name="PriceAtZero">A price at the bus without the producer.</param>
/// <param name="PriceBeyond">The price just past the capacity, or minus infinity if the steps end sooner.</param>
internal sealed record PriceCurve(PriceStep[] Steps, double CostAtZero, double PriceAtZero, double PriceBeyond)
{
    /// <summary>The same as its purchases rise from 0, with the prices negated.</summary>
    public PriceCurve? Buying { get; init; }

    /// <summary>The price below which the steps were not followed.</summary>
    public double Floor { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest purchase, as a negative sale.</summary>
    public double Start => Buying is { Steps: [.., var last] } ? 0 - last.UpTo : 0;

    /// <summary>Where the market leaves a range of prices open, the one that a first sale would get.</summary>
    public double PriceWithoutTrade => Steps.Length > 0 ? Steps[0].Price : PriceAtZero;

    /// <summary>The rest of the market's cost per hour at an injection.</summary>
    public double CostAt(double injection)
    {
        if (injection < 0 && Buying is not null)
            return Buying.CostAt(-injection);
        double cost = CostAtZero, start = 0;
        foreach (var (end, price) in Steps)
        {
            cost -= price * Math.Max(0, Math.Min(end, injection) - start);
            start = end;
        }
        return cost;
    }

    /// <summary>How far the steps tell the whole story to an offer with this lowest price.</summary>
    public double KnownUpTo(double lowestPrice) =>
        Steps is [.., var last] && (last.Price < Floor ? lowestPrice < Floor : double.IsFinite(PriceBeyond))
            ? last.UpTo
            : double.PositiveInfinity;

    /// <summary>The steps of purchases and then those of sales.</summary>
    public List<PriceStep> AllSteps()
    {
        var steps = new List<PriceStep>();
        for (int step = (Buying?.Steps.Length ?? 0) - 1; step >= 0; step--)
            steps.Add(new(step == 0 ? 0 : 0 - Buying!.Steps[step - 1].UpTo, 0 - Buying!.Steps[step].Price));
        if (steps is [.., var last] && Steps is [var first, ..] && Math.Abs(last.Price - first.Price) <= Ties.Width(first.Price))
            steps.RemoveAt(steps.Count - 1);
        steps.AddRange(Steps);
        return steps;
    }

    /// <summary>With a sliver past the capacity, so that selling all of it does not count as the market's end.</summary>
    public Stairs ToStairs()
    {
        bool goesOn = Steps.Length > 0 && double.IsFinite(PriceBeyond);
        int count = Steps.Length + (goesOn && Steps[^1].Price - PriceBeyond > Ties.Width(PriceBeyond) ? 1 : 0);
        var (ends, prices) = (new double[count], new double[count]);
        for (int step = 0; step < count; step++)
            (ends[step], prices[step]) = step < Steps.Length
                ? (Math.Min(Steps[step].UpTo, Stairs.Endless), Steps[step].Price)
                : (0, PriceBeyond);
        if (goesOn)
            ends[^1] = Steps[^1].UpTo + 2 * Ties.Margin(Steps[^1].UpTo);
        return new(ends, prices);
    }
}
