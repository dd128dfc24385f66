namespace MarketModels.Scenarios;

/// <summary>A series of <see cref="RecentDays"/>, and how its past becomes a day's scenarios.</summary>
/// <param name="Actual">What happened. Its name is that of the series.</param>
public sealed record DailySeries(TimeSeries Actual)
{
    /// <summary>
    /// What was expected before each day's bid. A scenario is then the day's forecast + (actual − forecast) of a past day.
    /// </summary>
    public TimeSeries? Forecast { get; init; }

    /// <summary>The least value in a scenario.</summary>
    public double Lower { get; init; } = double.NegativeInfinity;

    /// <summary>The greatest value in a scenario.</summary>
    public double Upper { get; init; } = double.PositiveInfinity;

    /// <summary>The name of another series. In scenarios this one is that + their mean difference over the recent days.</summary>
    public string? MeanSpreadTo { get; init; }

    /// <summary>Applied last to every value, in scenarios and in what happened, such as a turbine's curve.</summary>
    public Func<double, double>? Convert { get; init; }

    /// <summary>Why a period has no actual value, where that is known.</summary>
    internal Func<DateTimeOffset, string?>? WhyMissing { get; init; }

    internal string Name => Actual.Name;
}
