using System.Globalization;

namespace MarketModels.Scenarios;

/// <summary>Reads history files as their publishers export them, and cuts them into days.</summary>
public static class History
{
    private const string Place = "history";

    /// <summary>Reads one column of a CSV, xlsx or xls file.</summary>
    /// <param name="path">The file, or a pattern with * for several to join.</param>
    /// <param name="column">The column's name, or a start of it that no other has.</param>
    /// <param name="options">What the file does not say itself, such as the zone of local times.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InputException">The file cannot be used, or is ambiguous without an option.</exception>
    public static TimeSeries Read(string path, string column, HistoryOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(column);
        return Join([path], [column], options, cancellationToken);
    }

    /// <summary>Reads one series from several files, such as one for each year. Where they overlap they must agree.</summary>
    /// <param name="paths">The files, or patterns with *.</param>
    /// <param name="columns">The names that the column has had. Each file is read by the first that it has.</param>
    /// <param name="options">What the files do not say themselves.</param>
    /// <param name="cancellationToken">Stops the reading.</param>
    /// <exception cref="InputException">A file cannot be used, or a pattern matches none.</exception>
    public static TimeSeries Join(IReadOnlyList<string> paths, IReadOnlyList<string> columns, HistoryOptions? options = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(paths);
        ArgumentNullException.ThrowIfNull(columns);
        return paths.Count == 0 || columns.Count == 0
            ? throw new InputException(Place, "expected at least one file and one column.")
            : HistoryReader.Read(paths.Select(path => (path, columns, options ?? new HistoryOptions())), cancellationToken);
    }

    /// <summary>
    /// Aligns series by instant, and makes an equally likely scenario of each day that all of them cover in full.
    /// Days with a gap, and days of 23 or 25 hours, are left out with a warning.
    /// </summary>
    /// <param name="series">The series. Those in other steps are averaged or repeated.</param>
    /// <param name="zone">The zone whose midnight starts a day, such as <c>Europe/Copenhagen</c>.</param>
    /// <param name="stepMinutes">The length of a period.</param>
    /// <param name="where">Picks the days to use, such as those of one season.</param>
    public static ScenarioSet Days(IReadOnlyList<TimeSeries> series, string zone, int stepMinutes = 60,
        Func<DateOnly, bool>? where = null)
    {
        ArgumentNullException.ThrowIfNull(series);
        ArgumentNullException.ThrowIfNull(zone);
        if (series.Count == 0)
            throw new InputException(Place, "expected at least one series.");
        TimeZoneInfo clock = Zones.Find(zone);
        TimeSpan step = Steps.Check(stepMinutes);
        int periods = 1440 / stepMinutes;
        DateTimeOffset from = series.Max(each => each.Observations[0].Start), to = series.Min(each => each.Observations[^1].End);

        List<string> days = [], gapped = [], changed = [];
        List<double>[] values = [.. series.Select(_ => new List<double>())];
        for (DateTime date = TimeZoneInfo.ConvertTime(from, clock).Date; ; date = date.AddDays(1))
        {
            DateTimeOffset start = LocalClock.StartOfDay(date, clock), end = LocalClock.StartOfDay(date.AddDays(1), clock);
            if (end > to)
                break;
            if (start < from || where?.Invoke(DateOnly.FromDateTime(date)) == false)
                continue;
            var group = (end - start).TotalHours != 24 ? changed : TryAddDay(series, start, step, values) ? days : gapped;
            group.Add(date.ToString("yyyy-MM-dd", CultureInfo.InvariantCulture));
        }
        if (days.Count == 0)
            throw NoDays(series, gapped, changed, clock, where is not null);

        var set = ScenarioSet.Create([.. days.Select(day => (day, 1.0 / days.Count))], periods, Place);
        for (int at = 0; at < series.Count; at++)
            set = set.Adopt(series[at].Name, [.. values[at]]);
        return set.WithWarnings([
            .. WarningsOf(series, stepMinutes),
            .. LeftOut(gapped, "for gaps"),
            .. LeftOut(changed, "because the clocks change"),
        ]);
    }

    /// <summary>What was assumed in reading some series, and in cutting them into periods.</summary>
    internal static IEnumerable<string> WarningsOf(IReadOnlyList<TimeSeries> series, int stepMinutes) =>
    [
        .. series.SelectMany(each => each.Warnings),
        .. series.Where(each => each.IsEnergyInOtherSteps(TimeSpan.FromMinutes(stepMinutes))).Select(each =>
            $"'{each.Name}' is named as an energy but was averaged or repeated to {stepMinutes} minutes. "
            + "To keep its total, resample by sum."),
    ];

    private static bool TryAddDay(IReadOnlyList<TimeSeries> series, DateTimeOffset start, TimeSpan step, List<double>[] values)
    {
        var starts = Enumerable.Range(0, (int)(TimeSpan.TicksPerDay / step.Ticks))
            .Select(period => start.AddTicks(period * step.Ticks));
        double?[][] day = [.. series.Select(each => starts.Select(time => each.Over(time, step, Resampling.Mean)).ToArray())];
        if (day.Any(profile => profile.Contains(null)))
            return false;
        for (int at = 0; at < day.Length; at++)
            values[at].AddRange(day[at].Select(value => value!.Value));
        return true;
    }

    private static IEnumerable<string> LeftOut(List<string> days, string reason) => days.Count == 0 ? []
        : [$"{days.Count} {(days.Count == 1 ? "day was" : "days were")} left out {reason}: "
            + string.Join(", ", days.Take(5)) + (days.Count > 5 ? ", …" : ".")];

    private static InputException NoDays(
        IReadOnlyList<TimeSeries> series, List<string> gapped, List<string> changed, TimeZoneInfo zone, bool picked)
    {
        var (from, to) = gapped.Count == 0 ? default : (Midnight(gapped[0], 0), Midnight(gapped[^1], 1));
        return new(Place, string.Join(' ', [
            $"the series share no whole day{(picked ? " among those asked for" : "")}, from midnight to midnight in {zone.Id}.",
            .. LeftOut(gapped, "for gaps"),
            .. LeftOut(changed, "because the clocks change"),
            .. series.Select(each =>
                $"'{each.Name}' runs from {Zones.Text(each.Observations[0].Start)} to {Zones.Text(each.Observations[^1].End)}"
                + Gaps([.. each.Gaps.Where(gap => gap.Start < to && gap.End > from)])),
        ]));

        DateTimeOffset Midnight(string day, int later) =>
            LocalClock.StartOfDay(DateTime.Parse(day, CultureInfo.InvariantCulture).AddDays(later), zone);

        static string Gaps(List<(DateTimeOffset Start, DateTimeOffset End)> gaps) => gaps.Count == 0 ? "."
            : ", and has no values "
                + string.Join(", ", gaps.Take(3).Select(gap => $"from {Zones.Text(gap.Start)} to {Zones.Text(gap.End)}"))
                + (gaps.Count > 3 ? $", and in {gaps.Count - 3} more gaps." : ".");
    }
}
