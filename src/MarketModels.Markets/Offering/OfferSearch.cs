using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>
/// The one price and quantity with the highest expected profit. Some best price is a step's price or the cap, and some best
/// quantity is a point of a curve. One pass over the curves bounds the profit of a whole range of prices at all quantities, and
/// is exact for a single price, so the search branches on ranges and skips most of them.
/// </summary>
internal sealed class OfferSearch
{
    private readonly ProfitCurve[] _curves;
    private readonly double[] _prices;
    private readonly bool _tiesAgainst;
    private readonly LineSum _profit;
    private readonly Dictionary<(int Low, int High), double> _bounds = [];

    // By scenario and point, the index of the first quantity that counts as past the point.
    private readonly int[][] _past;
    private double _best = double.NegativeInfinity;

    private OfferSearch(ProfitCurve[] curves, double[] prices, double[] quantities, bool tiesAgainst)
    {
        (_curves, _prices, _tiesAgainst, _profit) = (curves, prices, tiesAgainst, new(quantities));
        _past = Array.ConvertAll(curves, curve => Array.ConvertAll(
            curve.Points, point => _profit.IndexFrom(tiesAgainst ? point - Ties.Margin(point) : Math.BitIncrement(point))));
    }

    private double Tolerance => double.IsFinite(_best) ? Ties.Width(_best) : 0;

    /// <summary>Of the best offers, the one with the highest price and then the smallest quantity.</summary>
    public static (double Price, double Quantity) Find(ProfitCurve[] curves, double cap)
    {
        List<double> prices = [], quantities = [];
        foreach (var curve in curves)
        {
            prices.AddRange(curve.Prices);
            quantities.AddRange(curve.Points);
        }
        prices.RemoveAll(price => price >= cap);
        prices.Add(cap);
        return new OfferSearch(curves, Dense.SortedDistinct(prices), Dense.SortedDistinct(quantities), tiesAgainst: false).Run();
    }

    /// <summary>The same among given prices and quantities, both rising, when ties go against the producer.</summary>
    public static (double Price, double Quantity) FindSafe(ProfitCurve[] curves, double[] prices, double[] quantities) =>
        new OfferSearch(curves, prices, quantities, tiesAgainst: true).Run();

    private (double Price, double Quantity) Run()
    {
        FindBestProfit(0, _prices.Length - 1);
        double enough = _best - Tolerance;
        double price = _prices[HighestPriceReaching(enough, 0, _prices.Length - 1)];
        ComputeProfits(price, price);
        return (price, _profit.Points[Array.FindIndex(_profit.Values, profit => profit >= enough)]);
    }

    private void FindBestProfit(int low, int high)
    {
        if (Bound(low, high) <= _best + Tolerance / 2)
            return;
        if (low == high)
        {
            _best = Bound(low, high);
            return;
        }
        int middle = (low + high) / 2;
        bool lowFirst = Bound(low, middle) > Bound(middle + 1, high);
        FindBestProfit(lowFirst ? low : middle + 1, lowFirst ? middle : high);
        FindBestProfit(lowFirst ? middle + 1 : low, lowFirst ? high : middle);
    }

    private int HighestPriceReaching(double profit, int low, int high)
    {
        if (Bound(low, high) < profit)
            return -1;
        if (low == high)
            return low;
        int middle = (low + high) / 2;
        return HighestPriceReaching(profit, middle + 1, high) is >= 0 and var found
            ? found
            : HighestPriceReaching(profit, low, middle);
    }

    private double Bound(int low, int high)
    {
        if (!_bounds.TryGetValue((low, high), out double bound))
            _bounds[(low, high)] = bound = ComputeProfits(_prices[low], _prices[high]);
        return bound;
    }

    private double ComputeProfits(double lowPrice, double highPrice)
    {
        for (int scenario = 0; scenario < _curves.Length; scenario++)
            AddScenario(_curves[scenario], _past[scenario], lowPrice, highPrice);
        return _profit.Evaluate();
    }

    // Steps above the range clear whole. Beyond them, a price in the range can at best stop at any point reached so far, and a
    // single price with ties against it stops at the worst.
    private void AddScenario(ProfitCurve curve, int[] past, double lowPrice, double highPrice)
    {
        double[] points = curve.Points, prices = curve.Prices, incomes = curve.Incomes;
        double weight = curve.Probability, sign = _tiesAgainst && lowPrice == highPrice ? -1 : 1;
        double above = highPrice + (_tiesAgainst ? Ties.Margin(highPrice) : 0);
        double below = lowPrice - (_tiesAgainst ? Ties.Margin(lowPrice) : 0);
        _profit.Add(0, past[0], weight * incomes[0], 0);

        int piece = 1;
        for (; piece < points.Length && prices[piece] > above; piece++)
            Follow(past[piece - 1], piece, prices[piece]);
        double paid = _tiesAgainst && piece == points.Length ? Math.Max(highPrice, curve.PriceBeyond) : highPrice;
        double level = paid * points[piece - 1] + incomes[piece - 1];
        int levelFrom = past[piece - 1];
        for (; piece < points.Length && prices[piece] >= below; piece++)
        {
            double price = sign < 0 ? highPrice : prices[piece];
            double atEnd = price * points[piece] + incomes[piece], rise = price + curve.IncomeSlope(piece);
            if (sign * (atEnd - level) <= 0 || sign * rise <= 0)
                continue;
            int passes = _profit.IndexFrom(points[piece] - (atEnd - level) / rise, past[piece - 1], past[piece]);
            _profit.Add(levelFrom, passes, weight * level, 0);
            Follow(passes, piece, price);
            (level, levelFrom) = (atEnd, past[piece]);
        }
        _profit.Add(levelFrom, _profit.Points.Length, weight * level, 0);

        void Follow(int first, int piece, double price) => _profit.Add(
            first, past[piece], weight * (incomes[piece] - curve.IncomeSlope(piece) * points[piece]),
            weight * (price + curve.IncomeSlope(piece)));
    }
}
