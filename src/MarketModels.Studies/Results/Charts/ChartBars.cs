using OxyPlot.Series;

namespace MarketModels.Studies;

/// <summary>Lays out the rectangles of bars and histograms.</summary>
internal static class ChartBars
{
    public static List<RectangleBarItem>[] Bars(ChartSeries[] series, bool stacked)
    {
        double[] places = [.. series.SelectMany(each => each.Known).Select(value => value.X).Distinct().Order()];
        double slot = 0.8 * places.Zip(places.Skip(1), (left, right) => right - left).DefaultIfEmpty(1).Min();
        double width = stacked ? slot : slot / series.Length;
        var ends = new Dictionary<(double X, bool Up), double>();
        return [.. series.Select((each, index) => each.Known.Select(value =>
        {
            double left = value.X - slot / 2 + (stacked ? 0 : index * width);
            double start = stacked ? ends.GetValueOrDefault((value.X, value.Y >= 0)) : 0;
            ends[(value.X, value.Y >= 0)] = start + value.Y;
            return new RectangleBarItem(left, start, left + width, start + value.Y);
        }).ToList())];
    }

    public static List<RectangleBarItem>[] Histograms(ChartSeries[] series)
    {
        if (series.Length == 0)
            return [];
        var (low, high) = ChartAxes.Range(series.SelectMany(each => each.Known).Select(value => value.X), 0);
        double bins = Math.Clamp(2 * Math.Sqrt(series.Max(each => each.Values.Length)), 8, 60);
        double step = ChartAxes.RoundStep((high - low) / bins), width = step / series.Length;
        return [.. series.Select((each, index) =>
        {
            double total = each.Known.Sum(value => value.Y);
            return each.Known.Where(value => value.Y > 0).GroupBy(value => Math.Floor(value.X / step + 1e-9))
                .Select(bin => (Left: bin.Key * step + index * width, Share: bin.Sum(value => value.Y) / total))
                .Select(bin => new RectangleBarItem(bin.Left, 0, bin.Left + width, bin.Share)).ToList();
        })];
    }
}
