using System.Text.Json;

namespace MarketModels.Benchmarks;

/// <summary>A seeded PGLib-UC file: 73 thermal units of 8 GW in all, and 81 renewable ones, over 48 hours.</summary>
internal static class GeneratedFleet
{
    private const int Hours = 48, Renewables = 81;

    // From base load to peakers. Price is the marginal cost at the minimum output.
    private static readonly UnitClass[] Classes =
    [
        new(Count: 10, Capacity: 380, Price: 16, MinHours: 8, StartsOn: true),
        new(Count: 14, Capacity: 150, Price: 22, MinHours: 6, StartsOn: false),
        new(Count: 30, Capacity: 60, Price: 32, MinHours: 2, StartsOn: false),
        new(Count: 19, Capacity: 20, Price: 90, MinHours: 1, StartsOn: false),
    ];

    public static void Write(string path, int seed)
    {
        var random = new Random(seed);
        double[] demand = Hourly(hour => (5100 - 1400 * Math.Cos((hour - 3) * Math.PI / 12)) * Near(1, 0.02, random));
        File.WriteAllText(path, JsonSerializer.Serialize(new
        {
            time_periods = Hours,
            demand,
            reserves = Hourly(hour => 0.03 * demand[hour]),
            thermal_generators = Classes.SelectMany(kind => Enumerable.Repeat(kind, kind.Count)).Index()
                .ToDictionary(unit => $"thermal{unit.Index + 1}", unit => Thermal(unit.Item, random)),
            renewable_generators = Enumerable.Range(1, Renewables).ToDictionary(r => $"renewable{r}", _ => new
            {
                power_output_minimum = new double[Hours],
                power_output_maximum = Hourly(_ => Near(10, 1, random)),
            }),
        }));
    }

    private static object Thermal(UnitClass kind, Random random)
    {
        double max = Math.Round(Near(kind.Capacity, 0.1, random)), min = Math.Round(0.4 * max);
        double price = Near(kind.Price, 0.2, random), start = Math.Round(Near(4 * kind.MinHours * max, 0.3, random));
        return new
        {
            must_run = false,
            power_output_minimum = min,
            power_output_maximum = max,
            ramp_up_limit = max / 2,
            ramp_down_limit = max / 2,
            ramp_startup_limit = min,
            ramp_shutdown_limit = min,
            time_up_minimum = kind.MinHours,
            time_down_minimum = kind.MinHours,
            unit_on_t0 = kind.StartsOn,
            power_output_t0 = kind.StartsOn ? 0.7 * max : 0,
            time_up_t0 = kind.StartsOn ? 24 : 0,
            time_down_t0 = kind.StartsOn ? 0 : 24,
            startup = new[] { new { lag = kind.MinHours, cost = start }, new { lag = 3 * kind.MinHours, cost = 1.5 * start } },
            piecewise_production = Enumerable.Range(0, 4).Select(point => min + (max - min) * point / 3)
                .Select(mw => new { mw, cost = price * (0.15 * max + mw + 0.3 * (mw - min) * (mw - min) / max) }),
        };
    }

    private static double Near(double centre, double spread, Random random) =>
        centre * (1 + spread * (2 * random.NextDouble() - 1));

    private static double[] Hourly(Func<int, double> value) =>
        [.. Enumerable.Range(0, Hours).Select(hour => Math.Round(value(hour), 2))];

    private sealed record UnitClass(int Count, double Capacity, double Price, int MinHours, bool StartsOn);
}
