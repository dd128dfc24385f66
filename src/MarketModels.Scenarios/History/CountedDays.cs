namespace MarketModels.Scenarios;

/// <summary>
/// Turns numbered periods into times. They follow the clock, except on a day of 23 or 25 hours that has just as many: there
/// they count from midnight.
/// </summary>
internal sealed class CountedDays(
    Table table, TimeZoneInfo zone, List<PeriodLabel> periods, IReadOnlyList<int> lines, List<string> warnings)
{
    private readonly int _first = periods.Exists(period => period.Number == 0) ? 0 : 1;

    /// <param name="dates">Each row at the midnight of its date.</param>
    public List<ClockTime> Times(List<ClockTime> dates)
    {
        var days = new Dictionary<DateTime, Day>();
        int[] slots = [.. periods.Select(period => period.Number - _first)];
        for (int row = 0; row < dates.Count; row++)
        {
            // Some markets call the second run of the doubled hour 25, and put it after the first.
            if (slots[row] == 24 && row > 0 && row + 1 < slots.Length && slots[row - 1] <= 3
                && slots[row + 1] == slots[row - 1] + 1)
                (slots[row], dates[row]) = (slots[row - 1], dates[row] with { Repeat = Repeat.Second });
            if (!days.TryGetValue(dates[row].Time, out Day? day))
                days[dates[row].Time] = day = new Day();
            day.Count = Math.Max(day.Count, slots[row] + 1);
            if (dates[row].HasValue)
                day.Filled.Add(slots[row]);
        }
        Measure(days);

        List<ClockTime> times = new(dates.Count);
        foreach (ClockTime date in dates)
        {
            Day day = days[date.Time];
            var sinceMidnight = TimeSpan.FromMinutes(slots[date.Row] * day.Minutes + periods[date.Row].Minute);
            if (sinceMidnight < (day.Start is null ? TimeSpan.FromDays(1) : day.Length))
                times.Add(day.Start is { } start ? Shown(date, start + sinceMidnight) : OnTheClock(date, sinceMidnight, day));
            else if (date.HasValue)
                throw PastTheEnd(date.Row);
        }
        return times;
    }

    private void Measure(Dictionary<DateTime, Day> days)
    {
        int most = days.Values.Max(day => day.Count);
        int minutes = PeriodLabel.MinutesIfWholeDay(most) ?? most switch { <= 25 => 60, <= 50 => 30, <= 100 => 15, _ => 5 };
        bool someWhole = false;
        DateTime firstDate = days.Keys.Min();
        foreach ((DateTime date, Day day) in days)
        {
            // A market may move from hours to quarters within a file. A lone short day after long ones is only cut short.
            int? own = PeriodLabel.MinutesIfWholeDay(day.Count);
            day.Minutes = own is { } longer && (date == firstDate || Own(date.AddDays(-1)) == own || Own(date.AddDays(1)) == own)
                ? longer
                : minutes;
            DateTime start = LocalClock.StartOfDay(date, zone);
            day.Length = LocalClock.StartOfDay(date.AddDays(1), zone) - start;
            int room = (int)day.Length.TotalMinutes / day.Minutes;
            bool fillsShortDay = day.Count > room && day.Filled.Count == room && day.Filled.Max() < room;
            day.Start = day.Length.TotalHours != 24 && (day.Count == room || fillsShortDay) ? start : null;
            someWhole |= day.Count >= room;
        }
        if (!someWhole)
        {
            warnings.Add(
                $"{table.Place}: no day is whole, so the periods were taken to last {minutes} minutes "
                + $"and to count from {_first}.");
        }

        int? Own(DateTime date) => days.TryGetValue(date, out Day? day) ? PeriodLabel.MinutesIfWholeDay(day.Count) : null;
    }

    private ClockTime Shown(ClockTime date, DateTime utc)
    {
        var local = DateTime.SpecifyKind(TimeZoneInfo.ConvertTimeFromUtc(utc, zone), DateTimeKind.Unspecified);
        return date with { Time = local, Repeat = LocalClock.Instants(local, zone).Late == utc ? Repeat.Second : Repeat.First };
    }

    // The hour that ends as the clocks go forward may be numbered by either reading of that moment: 1, 2, 4 or 1, 3, 4.
    private ClockTime OnTheClock(ClockTime date, TimeSpan sinceMidnight, Day day)
    {
        ClockTime time = date with { Time = date.Time + sinceMidnight };
        return _first == 1 && day is { Minutes: 60, Length.TotalHours: 23, Filled.Count: 23 }
            && !day.Filled.Contains(sinceMidnight.Hours - 1) && LocalClock.Instants(time.Time, zone).Early is null
            ? time.Earlier(60)
            : time;
    }

    private InputException PastTheEnd(int row) =>
        table.Error(lines[row], $"period {periods[row].Number} lies past the end of this day in the zone {zone.Id}.");

    private sealed class Day
    {
        /// <summary>The highest period, counted from 1.</summary>
        public int Count { get; set; }

        /// <summary>The periods that have a value, counted from 0.</summary>
        public HashSet<int> Filled { get; } = [];

        public int Minutes { get; set; }

        public TimeSpan Length { get; set; }

        /// <summary>The instant of midnight, if the periods count from it rather than follow the clock.</summary>
        public DateTime? Start { get; set; }
    }
}
