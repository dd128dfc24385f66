namespace MarketModels.Scenarios;

/// <summary>One day of all series, period by period. A missing value is NaN.</summary>
/// <param name="Day">The day.</param>
/// <param name="Starts">The starts of its periods, in local time.</param>
/// <param name="Actual">By series.</param>
/// <param name="Forecast">By series; null for one that has none.</param>
/// <param name="Gap">Why the day is not whole, if it is not.</param>
/// <param name="ForecastGap">The same for its forecasts alone.</param>
internal sealed record DayProfile(
    DateOnly Day, DateTimeOffset[] Starts, double[][] Actual, double[]?[] Forecast, string? Gap, string? ForecastGap)
{
    /// <summary>
    /// For each period of another day, the one here that is nearest on the clock. The second run of a doubled hour takes the
    /// second run, if there is one.
    /// </summary>
    public int[] PeriodsLike(DayProfile other)
    {
        int[] own = [.. Enumerable.Range(0, Starts.Length)];
        if (Starts.Select(start => start.TimeOfDay).SequenceEqual(other.Starts.Select(start => start.TimeOfDay)))
            return own;
        return [.. other.Starts.Select((start, period) =>
        {
            bool isSecondRun = Array.FindIndex(other.Starts, each => each.TimeOfDay == start.TimeOfDay) < period;
            return own.MinBy(at => ((Starts[at].TimeOfDay - start.TimeOfDay).Duration(), isSecondRun ? -at : at));
        })];
    }
}
