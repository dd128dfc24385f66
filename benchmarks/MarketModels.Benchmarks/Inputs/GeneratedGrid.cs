using MarketModels.Highs;
using MarketModels.Markets;
using static System.FormattableString;

namespace MarketModels.Benchmarks;

/// <summary>
/// A seeded MATPOWER case. Buses stand on a square lattice and lines join near ones, so it is sparse and local like a real
/// grid. Every line has room for the dispatch that loads all units alike, which makes the case feasible. One line in fifty is
/// rated below its flow in the cheapest dispatch where that allows, which makes it congested.
/// </summary>
internal sealed record GeneratedGrid(int Buses, int Lines, int Units, double Load)
{
    private const double CapacityPerLoad = 1.6, TightShare = 0.02;

    public bool IsQuadratic { get; init; }

    public bool IsRated { get; init; } = true;

    /// <summary>The MW that every line has to spare when all units are loaded alike.</summary>
    public double Headroom { get; init; } = 2 * Load / Buses;

    public void Write(string path)
    {
        var random = new Random(Buses);
        var grid = new Grid("generated", DrawBuses(random), DrawLines(random), DrawUnits(random));
        File.WriteAllLines(path, Text(IsRated ? WithRatings(grid, random) : grid));
    }

    private List<Bus> DrawBuses(Random random) =>
        [.. Shares(Buses, random).Select((share, n) => new Bus(n + 1, Math.Round(share * Load, 2)))];

    // A tree that joins each bus to the one on its left or above it, and then lines that close loops.
    private List<Line> DrawLines(Random random)
    {
        int width = (int)Math.Ceiling(Math.Sqrt(Buses));
        var ends = Enumerable.Range(1, Buses - 1)
            .Select(n => (From: n < width || (n % width > 0 && random.Next(2) == 0) ? n - 1 : n - width, To: n)).ToList();
        while (ends.Count < Lines)
        {
            (int from, int down, int right) = (random.Next(Buses), random.Next(3), random.Next(3));
            int to = from + down * width + right;
            if (to != from && to < Buses && from % width + right < width)
                ends.Add((from, to));
        }
        return [.. ends.Select((end, l) =>
            new Line(l + 1, end.From + 1, end.To + 1, Math.Round(0.01 + 0.09 * random.NextDouble(), 4)))];
    }

    private List<Generator> DrawUnits(Random random) => [.. Shares(Units, random).Select((share, g) =>
    {
        (double capacity, double price) = (Math.Ceiling(share * CapacityPerLoad * Load), 10 + random.Next(4000) / 100.0);
        var cost = IsQuadratic ? CostCurve.Quadratic(Math.Round(5 / capacity, 6), price) : CostCurve.Linear(price);
        return new Generator(g + 1, random.Next(Buses) + 1, capacity, cost);
    })];

    private static double[] Shares(int count, Random random)
    {
        double[] sizes = [.. Enumerable.Range(0, count).Select(_ => Math.Exp(3 * random.NextDouble()))];
        double total = sizes.Sum();
        return Array.ConvertAll(sizes, size => size / total);
    }

    private Grid WithRatings(Grid grid, Random random)
    {
        double loading = grid.Buses.Sum(bus => bus.Load) / grid.Generators.Sum(unit => unit.MaxOutput);
        var alike = Flows(grid.With(generators: grid.Generators.Select(unit => unit with
        {
            MaxOutput = 1.001 * loading * unit.MaxOutput,
        })));
        var cheapest = Flows(grid);
        return grid.With(lines: grid.Lines.Select((line, l) =>
        {
            double room = random.NextDouble() < TightShare ? 0.8 : 1.5 + random.NextDouble();
            return line with { Rating = Math.Ceiling(Math.Max(1.2 * alike[l] + Headroom, room * cheapest[l])) };
        }));
    }

    private static double[] Flows(Grid grid) =>
        [.. new DayAheadMarket(grid).Clear(new HighsSolver()).Lines.Select(line => Math.Abs(line.Flow))];

    public static IEnumerable<string> Text(Grid grid) =>
    [
        "mpc.version = '2';",
        "mpc.baseMVA = 100;",
        .. Table("bus", grid.Buses, bus => $"{bus.Number} {(bus.Number == 1 ? 3 : 1)} {bus.Load} 0 0 0 1 1 0 230 1 1.1 0.9"),
        .. Table("gen", grid.Generators, unit => $"{unit.Bus} 0 0 0 0 1 100 1 {unit.MaxOutput} {unit.MinOutput}"),
        .. Table("gencost", grid.Generators, unit => $"2 0 0 3 {unit.Cost!.QuadraticTerm} {unit.Cost.LinearTerm} 0"),
        .. Table("branch", grid.Lines, line =>
            $"{line.From} {line.To} 0 {line.Reactance} 0 {(double.IsFinite(line.Rating) ? line.Rating : 0)} 0 0 0 0 1 -360 360"),
    ];

    private static IEnumerable<string> Table<T>(string name, IEnumerable<T> parts, Func<T, FormattableString> row) =>
        [$"mpc.{name} = [", .. parts.Select(part => Invariant(row(part)).Replace("Infinity", "Inf") + ";"), "];"];
}
