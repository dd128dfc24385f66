using static System.FormattableString;

namespace MarketModels.Scenarios;

/// <summary>The scenarios for one day, and the past days that they come from. Immutable and thread-safe.</summary>
public sealed class ScenariosOfDay
{
    private readonly DayTable _table;
    private readonly DayProfile _target;
    private readonly PastDay[] _used;
    private readonly double[] _spreads;

    private ScenariosOfDay(DayTable table, DayProfile target, List<DayProfile> window, List<SkippedDay> leftOut)
    {
        (_table, _target, LeftOut) = (table, target, leftOut.AsReadOnly());
        Window = [.. window.Select(past => past.Day)];
        _used = Nearest([.. window.Select(past => new PastDay(past, past.PeriodsLike(target)))]);
        _spreads = [.. table.SpreadBases.Select((other, series) => other < 0 ? 0
            : window.Sum(past => past.Actual[series].Sum() - past.Actual[other].Sum()) / window.Sum(past => past.Starts.Length))];
        Used = [.. _used.Select(past => past.Profile.Day)];

        var set = table.SetOf(Used, Starts.Count, series => [.. _used.SelectMany(past => ScenarioOf(series, past))]);
        Reduction = table.Recent.Reduce?.Invoke(set);
        Scenarios = (Reduction?.Scenarios ?? set).WithWarnings([.. table.Warnings, .. Doubts()]);
    }

    /// <summary>The day.</summary>
    public DateOnly Day => _target.Day;

    /// <summary>The start of each of its periods, in local time. A day of 23 or 25 hours has fewer or more.</summary>
    public IReadOnlyList<DateTimeOffset> Starts => _target.Starts.AsReadOnly();

    /// <summary>The scenarios. Unless a reduction merged them, each is named by its past day.</summary>
    public ScenarioSet Scenarios { get; }

    /// <summary>The recent whole days, oldest first.</summary>
    public IReadOnlyList<DateOnly> Window { get; }

    /// <summary>Those of them that became scenarios, before any reduction.</summary>
    public IReadOnlyList<DateOnly> Used { get; }

    /// <summary>The days among them that were passed over.</summary>
    public IReadOnlyList<SkippedDay> LeftOut { get; }

    /// <summary>What the reduction lost, if there was one.</summary>
    public Reduction? Reduction { get; }

    internal static ScenariosOfDay Of(DayTable table, DateOnly day) => TryOf(table, DayTable.Checked(day, "day"), out string? why)
        ?? throw new InputException(DayTable.Place, $"there are no scenarios for {DayTable.Name(day)}. {why}");

    internal static ScenariosOfDay? TryOf(DayTable table, DateOnly day, out string? reason)
    {
        var (recent, latest) = (table.Recent, day.AddDays(-table.Recent.Lag));
        if ((reason = table[day].ForecastGap) is not null)
            return null;
        List<DayProfile> window = [];
        List<SkippedDay> leftOut = [];
        foreach (var past in table.Back(latest).TakeWhile(_ => window.Count < recent.Days))
        {
            if ((recent.Where?.Invoke(past.Day) == false ? "It is not among the days asked for." : past.Gap) is { } gap)
                leftOut.Add(new(past.Day, gap));
            else
                window.Add(past);
        }
        if (window.Count < (recent.Nearest ?? 1))
        {
            reason = Invariant($"There are too few past days: {window.Count} up to {DayTable.Name(latest)} are whole, ")
                + Invariant($"and it takes {recent.Nearest ?? 1}.")
                + (leftOut is [var last, ..] ? $" {DayTable.Name(last.Day)} was left out: {last.Reason}" : "");
            return null;
        }
        window.Reverse();
        leftOut.Reverse();
        return new(table, table[day], window, leftOut);
    }

    /// <summary>The instants on its past day that a scenario's periods come from; null if it is no one day.</summary>
    internal DateTimeOffset[]? SourceOf(Scenario scenario) =>
        Array.Find(_used, past => DayTable.Name(past.Profile.Day) == scenario.Name) is { } day
            ? Array.ConvertAll(day.Periods, period => day.Profile.Starts[period])
            : null;

    /// <summary>One scenario: each series at its forecast or, with none, at its mean.</summary>
    internal ScenarioSet AsForecast() => _table.SetOf([Day], Starts.Count, series =>
    {
        if (_target.Forecast[series] is { } forecast)
            return Array.ConvertAll(forecast, value => Limited(series, value));
        double[][] scenarios = Array.ConvertAll(_used, past => ScenarioOf(series, past));
        return [.. Enumerable.Range(0, Starts.Count).Select(t => scenarios.Average(values => values[t]))];
    });

    private double Limited(int series, double value) =>
        Math.Clamp(value, _table.Series[series].Lower, _table.Series[series].Upper);

    private double[] ScenarioOf(int series, PastDay past)
    {
        if (_table.SpreadBases[series] is >= 0 and int other)
            return Array.ConvertAll(ScenarioOf(other, past), value => Limited(series, value + _spreads[series]));
        var (actual, then, now) = (past.Profile.Actual[series], past.Profile.Forecast[series], _target.Forecast[series]);
        return [.. past.Periods.Select((at, t) => Limited(series, now is null ? actual[at] : now[t] + (actual[at] - then![at])))];
    }

    // distance(d) = Σ over forecasts and periods of (the day's forecast − that of d)² / the forecast's variance over the window.
    // Of days at one distance, the later is kept.
    private PastDay[] Nearest(PastDay[] window)
    {
        if (_table.Recent.Nearest is not { } count)
            return window;
        double[] distances = new double[window.Length];
        foreach (var (series, now) in _target.Forecast.Index())
        {
            if (now is null)
                continue;
            double[][] past =
                Array.ConvertAll(window, day => Array.ConvertAll(day.Periods, at => day.Profile.Forecast[series]![at]));
            double[] mean = [.. now.Select((_, t) => past[0][t] + past.Average(values => values[t] - past[0][t]))];
            double variance = past.Average(values => Kernels.SquaredDistance(values, mean));
            for (int day = 0; day < window.Length && variance > 0; day++)
                distances[day] += Kernels.SquaredDistance(past[day], now) / variance;
        }
        return [.. Enumerable.Range(0, window.Length).OrderBy(day => (distances[day], -day)).Take(count).Order()
            .Select(day => window[day])];
    }

    private IEnumerable<string> Doubts()
    {
        var recent = _table.Recent;
        if (Window.Count < recent.Days)
            yield return Invariant($"{DayTable.Place}: only {Window.Count} of the {recent.Days} days asked for are there.");
        if (Day.DayNumber - Window[^1].DayNumber is var age && age > recent.Lag + 7)
            yield return Invariant($"{DayTable.Place}: the last day used is {DayTable.Name(Window[^1])}, {age} days earlier.");
    }

    /// <summary>A past day, with its period for each period of the day.</summary>
    private sealed record PastDay(DayProfile Profile, int[] Periods);
}
