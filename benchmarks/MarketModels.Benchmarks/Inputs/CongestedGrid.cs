using MarketModels.Markets;

namespace MarketModels.Benchmarks;

/// <summary>
/// A seeded lattice of tight lines, with a unit at every fourth bus and all at one price. A third of the units have no limits,
/// so a dispatch that ignores a line mostly overloads it, and adding limits one by one ends with a third of all lines.
/// </summary>
internal static class CongestedGrid
{
    public static Grid Of(int width)
    {
        var (random, count) = (new Random(width), width * width);
        List<Bus> buses = [.. Enumerable.Range(1, count).Select(n => new Bus(n, random.Next(5, 16)))];
        var across = Enumerable.Range(1, count).Where(n => n % width != 0).Select(n => (From: n, To: n + 1));
        var down = Enumerable.Range(1, count - width).Where(n => n % width == 0 || random.Next(10) < 6)
            .Select(n => (From: n, To: n + width));
        List<Line> lines = [.. across.Concat(down).Select((ends, l) =>
            new Line(l + 1, ends.From, ends.To, random.Next(2, 21) / 100.0, random.Next(45, 71)))];
        var units = Enumerable.Range(1, count / 4).Select(g => g % 3 == 0
            ? new Generator(g, 4 * g, double.PositiveInfinity, CostCurve.Linear(1)) { MinOutput = double.NegativeInfinity }
            : new Generator(g, 4 * g, 300, CostCurve.Linear(1)));
        return new("congested", buses, lines, units);
    }
}
