using MarketModels.Markets;
using MarketModels.Scenarios;

namespace MarketModels.Cli.Tests;

/// <summary>Seeded history in Copenhagen's days, for a farm of 10 MW.</summary>
internal static class MadeDays
{
    public const string Zone = "Europe/Copenhagen";

    public static DateTimeOffset Midnight(DateOnly day) => new(
        TimeZoneInfo.ConvertTimeToUtc(day.ToDateTime(TimeOnly.MinValue), TimeZoneInfo.FindSystemTimeZoneById(Zone)));

    /// <summary>A series over some days, from each period's start.</summary>
    public static TimeSeries Series(string name, DateOnly first, int days, Func<DateTimeOffset, double> value, int minutes = 60)
    {
        var (from, to) = (Midnight(first), Midnight(first.AddDays(days)));
        return TimeSeries.Create(name, from, minutes,
            Enumerable.Range(0, (int)(to - from).TotalMinutes / minutes).Select(at => value(from.AddMinutes(at * minutes))));
    }

    /// <summary>Forty days. From one instant on, every actual value is another.</summary>
    public static TradingStudy Farm(DateOnly first, DateTimeOffset? changedFrom = null)
    {
        return new(
            new RecentDays(Zone, 10)
            {
                Nearest = 5,
                Series =
                [
                    new(Actual("wind", 1, 0, 10)) { Forecast = Drawn("wind", 2, 0, 10, null), Lower = 0, Upper = 10 },
                    new(Actual("spot", 3, 20, 60)),
                    new(Actual("up", 4, 60, 90)) { MeanSpreadTo = "spot" },
                    new(Actual("down", 5, 0, 20)) { MeanSpreadTo = "spot" },
                ],
            },
            new Producer(1, 10, "wind", 200) { PriceFloor = -50, PriceSteps = 0 }, new("up", "down"))
        {
            Price = "spot",
        };

        TimeSeries Actual(string name, int seed, double low, double high) => Drawn(name, seed, low, high, changedFrom);

        TimeSeries Drawn(string name, int seed, double low, double high, DateTimeOffset? from)
        {
            var random = new Random(seed);
            return Series(name, first, 40, time =>
                random.NextDouble() is var level && time >= from ? high - (high - low) * level : low + (high - low) * level);
        }
    }
}
