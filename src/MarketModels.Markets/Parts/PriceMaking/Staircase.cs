using MarketModels.Modeling;
using static System.FormattableString;

namespace MarketModels.Markets;

/// <summary>One step of a producer's price staircase.</summary>
/// <param name="UpTo">The injection in MW at which the step ends. It begins where the one before ends, or at the start.</param>
/// <param name="Price">The bus price along it.</param>
public readonly record struct PriceStep(double UpTo, double Price);

/// <summary>What a market makes of an offer.</summary>
/// <param name="Cleared">The MW sold, or if negative bought. Rivals at the same price go first.</param>
/// <param name="Price">The price. Where the market may choose it, it is the worst for the producer.</param>
/// <param name="Tied">The further MW, with the same sign, that the market may take instead of rivals' at the same price.</param>
public readonly record struct MarketTrade(double Cleared, double Price, double Tied)
{
    /// <summary>What the producer is paid for an hour. What it pays is negative.</summary>
    public double Revenue => Cleared * Price + 0.0;
}

/// <summary>
/// The price that a producer meets as its sales rise: a falling staircase. Negative sales are purchases. Immutable and
/// thread-safe.
/// </summary>
public sealed class Staircase
{
    private readonly Stairs[] _sides;

    /// <summary>Makes a staircase from numbers. Beyond its two ends the market trades no more.</summary>
    /// <param name="steps">Their ends rise, to 0 or more, and their prices do not. The last end may be infinite.</param>
    /// <param name="from">Where the first step begins: 0, or below it, down to minus infinity.</param>
    /// <exception cref="InputException">The steps do not form such a staircase.</exception>
    public Staircase(IEnumerable<PriceStep> steps, double from = 0)
        : this(CurveOf([.. steps ?? throw new ArgumentNullException(nameof(steps))], from))
    {
    }

    internal Staircase(PriceCurve curve) =>
        (Curve, _sides) = (curve, [curve.ToStairs(), curve.Buying?.ToStairs() ?? Stairs.None]);

    /// <summary>Where the first step begins, in MW.</summary>
    public double From => Curve.Start;

    /// <summary>The steps, as sales rise.</summary>
    public IReadOnlyList<PriceStep> Steps => field ??= Curve.AllSteps().AsReadOnly();

    internal PriceCurve Curve { get; }

    /// <summary>A price taker's market, which trades any amount at one price.</summary>
    public static Staircase Flat(double price) => new([new(double.PositiveInfinity, price)], double.NegativeInfinity);

    /// <summary>
    /// The price at some sales. At a step's end it is the worse for the producer, and at 0 that of a first sale.
    /// </summary>
    /// <exception cref="ArgumentOutOfRangeException">The staircase does not reach so far.</exception>
    public double PriceAt(double sales)
    {
        int side = sales < 0 ? 1 : 0;
        var stairs = _sides[side];
        return sales == 0 ? Curve.PriceWithoutTrade
            : stairs.Ends is [.., var end] && Math.Abs(sales) <= end
                ? Ladder.SignOf(side) * Math.Max(stairs.PriceAt(Math.Abs(sales), favoured: false), stairs.Prices[^1]) + 0.0
                : throw new ArgumentOutOfRangeException(nameof(sales), sales, "The staircase does not reach so far.");
    }

    /// <summary>Clears an offer against the staircase.</summary>
    /// <exception cref="InputException">The offer goes beyond where the staircase was traced.</exception>
    public MarketTrade Clear(OfferCurve offer)
    {
        ArgumentNullException.ThrowIfNull(offer);
        for (int side = 0; side < Ladder.Sides; side++)
            CheckKnown(side, offer.Ladder.Supply(side), offer.Ladder[side] is [var first, ..] ? first.Price : 0, "offer");
        var (cleared, price, tied) = OfferChoice.Meet(offer.Ladder, _sides[0], _sides[1], favoured: false);
        return new(cleared, cleared == 0 && tied == 0 ? Curve.PriceWithoutTrade : price, tied);
    }

    /// <summary>Such as "50 up to 4 MW, 20 up to 10 MW".</summary>
    public override string ToString() => (From < 0 ? $"from {Labels.Number(From)} MW: " : "") + string.Join(
        ", ", Steps.Take(6).Select(step => $"{Labels.Number(step.Price)} up to {Labels.Number(step.UpTo)} MW")) +
        (Steps.Count > 6 ? Invariant($", … ({Steps.Count} steps)") : "");

    internal Stairs Side(int side) => _sides[side];

    /// <summary>Refuses a quantity past the end of a trace, which would be taken for the end of the market.</summary>
    internal void CheckKnown(int side, double quantity, double lowestPrice, string place)
    {
        var curve = side == 0 ? Curve : Curve.Buying;
        double known = curve?.KnownUpTo(lowestPrice) ?? (double.IsNaN(Curve.CostAtZero) ? double.PositiveInfinity : 0);
        if (quantity > known + Ties.Width(known))
        {
            throw new InputException(
                place, $"it {(side == 0 ? "sells" : "buys")} up to {Labels.Number(quantity)} MW, but the staircase was traced " +
                $"only to {Labels.Number(known)} MW. Trace it further.");
        }
    }

    private static PriceCurve CurveOf(PriceStep[] steps, double from)
    {
        if (!(from <= 0))
            throw new InputException("staircase", $"it starts at {Labels.Number(from)} MW; expected 0 or less.");
        List<PriceStep> selling = [], buying = [];
        var (start, above) = (from, double.PositiveInfinity);
        foreach (var (index, (end, price)) in steps.Index())
        {
            if (!(Math.Abs(price) <= SeriesBinder.MaxSize))
                SeriesBinder.Checked(price, Place(index));
            if (!(end > start))
                throw new InputException(
                    Place(index), $"it ends at {Labels.Number(end)} MW; expected more than {Labels.Number(start)}.");
            if (price > above)
                throw new InputException(
                    Place(index), $"its price {Labels.Number(price)} is above the one before; prices must fall.");
            if (start < 0 && price != above)
                buying.Add(new(0 - start, 0 - price));
            if (end > 0 && price == above && selling.Count > 0)
                selling[^1] = new(end, price);
            else if (end > 0)
                selling.Add(new(end, price));
            (start, above) = (end, price);
        }
        if (steps.Length == 0 || start < 0)
            throw new InputException(
                "staircase", "its steps do not reach 0 MW, so the market has no price without the producer.");
        buying.Reverse();
        return new([.. selling], double.NaN, above, double.NegativeInfinity)
        {
            Buying = new([.. buying], double.NaN, 0 - above, double.NegativeInfinity),
        };

        static string Place(int index) => Invariant($"staircase, step {index + 1}");
    }
}
