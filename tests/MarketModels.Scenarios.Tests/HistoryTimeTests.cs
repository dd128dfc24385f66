using static System.FormattableString;

namespace MarketModels.Scenarios.Tests;

/// <summary>What is said, refused and suggested where a time could be misread.</summary>
public sealed class HistoryTimeTests
{
    private static readonly DateTime June = new(2024, 6, 13);
    private static readonly HistoryOptions Utc = new() { Zone = "UTC" };

    [TestCase("time,price|2024-06-13 02:00 - 2024-06-13 03:00 (UTC),1", "Europe/Oslo", 2, "Europe/Oslo was not used")]
    [TestCase("time,price|2024-06-13 02:00 (UTC+1),1", "UTC+01:00", 1, null)]
    [TestCase("time (CET/CEST),price|2024-06-13 02:00,1", "Europe/Oslo", 0, null)]
    [TestCase("time (CET),price|2024-06-13 02:00,1", "Europe/Oslo", 0, null)]
    [TestCase("time (CET),price|2024-06-13 02:00,1", "UTC+01:00", 1, null)]
    [TestCase("time (CET),price|2024-01-13 02:00,1", "UTC", 1, "times are in CET")]
    [TestCase("time (CST),price|2024-01-13 10:00,1", "Asia/Shanghai", 2, null)]
    [TestCase("time (EST),price|2024-06-13 02:00,1", "America/New_York", 6, "give UTC-05:00")]
    [TestCase("All Hours-Ending are Eastern Standard Time (EST)|time,price|2024-06-13 02:00,1", "America/New_York", 7,
        "not used")]
    [TestCase("tz_offset_minutes,120|time,price|2024-06-13 02:00,1", "UTC", 0, "not used")]
    [TestCase("Uhrzeiten,UTC+01:00|time,price|2024-06-13 02:00,1", null, 1, null)]
    [TestCase("Exported,2024-07-01 10:00,UTC|time,price,a,b|2024-06-13 02:00,1", "Europe/Oslo", 0, null)]
    [TestCase("time,Zone,price|2024-06-13 02:00,WEST,1", "America/New_York", 6, null)]
    public void The_files_zone_wins(string lines, string? zone, int utcHour, string? warning)
    {
        var series = Read(lines, new() { Zone = zone });

        Assert.That(series.Observations[0].Start.Hour, Is.EqualTo(utcHour));
        Assert.That(series.Warnings, warning is null ? Is.Empty : Has.One.Contains(warning));
    }

    [TestCase("time (CET),price|2024-06-13 02:00,1", "UTC", "Europe/Brussels if they follow the clock changes, or UTC+01:00",
        "UTC.")]
    [TestCase("SETTLEMENTDATE,price|2024-06-13 02:00,1", null, "UTC+10:00 all year", "Europe")]
    [TestCase("t (CET/CEST),price|2024-03-31 01:00,1|2024-03-31 02:00,2", null, "skip that time", "UTC+01")]
    [TestCase("t,price|2024-03-10 01:00,1|2024-03-10 02:00,2", "America/Chicago", "UTC-06:00", "UTC+01")]
    [TestCase("t,price,row_is_current|2024-06-13 02:00,1,False|2024-06-13 02:00,2,True", "UTC", "row_is_current=True", "=False")]
    [TestCase("t,price,status|2024-06-13 02:00,1,estimate|2024-06-13 02:00,2,metered", "UTC", "correction", "status=")]
    [TestCase("Date,Hour,Osa,price|2024-06-13,1,1,1.5|2024-06-13,1,2,2.5", "UTC", "\"Hour,Osa\"", "Osa=")]
    [TestCase("Date,Jakso,price|2024-06-13,1,1.5|2024-06-13,2,2.5", "UTC", "option 'period'", "filter")]
    [TestCase("t,price|2024-10-27 02:00,1|2024-10-27 02:00,2", "UTC", "not in UTC", "filter")]
    [TestCase("Date,Hour,price|2024-11-03,02,1|2024-11-03,02X,2", "UTC", "do not repeat it", "filter")]
    public void A_hint_leads_to_no_wrong_answer(string lines, string? zone, string said, string unsaid) =>
        Assert.That(() => Read(lines, new() { Zone = zone }),
            Throws.TypeOf<InputException>().With.Message.Contains(said).And.Message.Not.Contains(unsaid));

    [TestCase(null, 1, true)]
    [TestCase(IntervalStamp.Start, 1, false)]
    [TestCase(IntervalStamp.End, 0, false)]
    public void Times_from_one_step_after_midnight_to_midnight_are_in_doubt(IntervalStamp? stamps, int firstHour, bool warned)
    {
        var series = Read("time,price" + Rows(1, 24, hour => $"{June.AddHours(hour):s},1"), Utc with { Stamps = stamps });

        Assert.That(series.Observations[0].Start.UtcDateTime, Is.EqualTo(June.AddHours(firstHour)));
        Assert.That(series.Warnings, warned ? Has.One.Contains("option 'stamps'") : Is.Empty);
    }

    [Test]
    public void A_midnight_that_closes_its_date_ends_the_day()
    {
        var series =
            Read("date,time,price" + Rows(0, 48, at => $"{June.AddDays(at / 24):yyyy-MM-dd},{(at + 1) % 24}:00,{at}"), Utc);

        AssertCountsFromJune(series, 48, minutes: 60);
    }

    [Test]
    public void Ends_may_change_their_step()
    {
        var series = Read("SETTLEMENTDATE,price" + Rows(1, 48, at => $"{June.AddMinutes(30 * at):s},30")
            + Rows(1, 288, at => $"{June.AddDays(1).AddMinutes(5 * at):s},5"), new() { Zone = "Australia/Sydney" });

        Assert.That(series.Observations[0].Start.UtcDateTime, Is.EqualTo(June.AddHours(-10)));
        Assert.That(series.Observations.Select(each => each.Length.TotalMinutes - each.Value), Has.Exactly(336).Zero);
        Assert.That(series.Gaps, Is.Empty);
    }

    [Test]
    public void Quarters_may_give_way_to_a_few_hours()
    {
        var series = Read("Aika (FIN),price" + Rows(0, 48, at => $"{June.AddMinutes(15 * at):s},{at / 4}")
            + Rows(12, 8, at => $"{June.AddHours(at):s},{at}"), Utc);

        AssertCountsFromJune(series.Resample(60, Resampling.Mean), 20, minutes: 60);
    }

    [Test]
    public void Numbered_periods_may_change_from_hours_to_quarters()
    {
        var series = Read("Fecha,Periodo,price" + Rows(0, 24, at => $"2024-06-13,{at + 1},{at}")
            + Rows(0, 96, at => $"2024-06-14,{at + 1},{24 + at / 4}"), Utc);

        AssertCountsFromJune(series.Resample(60, Resampling.Mean), 48, minutes: 60);
    }

    [TestCase("Date,Hour,Osa,price", "Hour,Osa")]
    [TestCase("Date,Hour,Quarter,price", null)]
    public void An_hour_may_have_parts(string header, string? period) => AssertCountsFromJune(
        Read(header + Rows(0, 96, at => $"2024-06-13,{at / 4 + 1},{at % 4 + 1},{at}"), Utc with { PeriodColumn = period }), 96,
            15);

    [Test]
    public void A_tariffs_period_and_a_row_number_are_no_times()
    {
        AssertCountsFromJune(Read("Date,Hour,Period,price" + Rows(0, 24, at => $"2024-06-13,{at + 1},{at / 6 + 1},{at}"), Utc),
            24, 60);
        AssertCountsFromJune(
            Read("Nr,Date,Jakso,price" + Rows(0, 48, at => $"{at},{June.AddDays(at / 24):yyyy-MM-dd},{at % 24 + 1},{at}"), Utc),
                48, 60);
    }

    [TestCase("2024-03-10", "1 3 4", 8)]
    [TestCase("2024-03-10", "1 2 4", 8)]
    [TestCase("2024-11-03", "1 2 25 3 4", 7)]
    public void Hours_at_a_clock_change_may_be_numbered_in_several_ways(string date, string first, int utcHour)
    {
        string[] hours = [.. first.Split(' '), .. Enumerable.Range(5, 20).Select(hour => $"{hour}")];
        var series = Read("Date,HE,price" + Rows(0, hours.Length, at => $"{date},{hours[at]},{at}"),
            new() { Zone = "America/Los_Angeles" });

        Assert.That(series.Observations.Select(each =>
            each.Start.Hour - each.Value + (each.Start.Hour < utcHour ? 24 : 0)).Take(23),
            Is.All.EqualTo(utcHour));
        Assert.That((series.Observations.Count, series.Gaps.Count), Is.EqualTo((hours.Length, 0)));
    }

    [Test]
    public void Values_on_every_second_row_last_two([Values] IntervalStamp stamps)
    {
        int late = stamps == IntervalStamp.End ? 30 : 0;
        var series = Read("time,price" + Rows(0, 20, at => $"{June.AddMinutes(15 * at + late):s},{(at % 2 == 0 ? at / 2 : "")}"),
            Utc with { Stamps = stamps });

        AssertCountsFromJune(series, 10, minutes: 30);
    }

    [TestCase(7.5)]
    [TestCase(30)]
    public void A_time_off_the_grid_is_left_out(double minutes)
    {
        var series =
            Read("time,price" + Rows(0, 12, at => $"{June.AddHours(at):s},{at}") + $"|{June.AddMinutes(minutes):s},99", Utc);

        AssertCountsFromJune(series, 12, minutes: 60);
        Assert.That(series.Warnings.Single(), Does.Contain("line 14: this time is off the grid"));
    }

    [TestCase("", "ND")]
    [TestCase("The value for missing data: -999|", "-999.0")]
    public void A_publishers_mark_is_a_gap(string title, string mark) => Assert.That(
        Read(title + "time,price" + Rows(0, 3, at => $"{June.AddMinutes(15 * at):s},{(at == 1 ? mark : "1")}"), Utc).Gaps,
        Has.Count.EqualTo(1));

    [TestCase("Prices;Issued;12/06/2024;;13/06/2024|;", "", "Precio (EUR);", "Precio")]
    [TestCase("LMPs|06/13/2024|Node;Value;", "HE ", "HUB;MCC;5;5|HUB;LMP;", "LMP")]
    public void Hours_across_take_their_date_from_above_and_their_name_from_a_label(string top, string prefix, string row,
        string name)
    {
        string lines = top + string.Join(';', Enumerable.Range(1, 24).Select(hour => $"{prefix}{hour}"))
            + $"|{row}{string.Join(';', Enumerable.Range(0, 24))}";

        AssertCountsFromJune(Read(lines, Utc, name), 24, minutes: 60);
        Assert.That(() =>
            Read(lines, Utc, "Wind"), Throws.TypeOf<InputException>().With.Message.Contains("no row is labelled 'Wind'"));
    }

    [Test]
    public void A_total_is_no_label_and_a_row_with_a_bad_time_is_no_header()
    {
        string values = string.Join(',', Enumerable.Range(0, 24));

        AssertCountsFromJune(Read($"Date,{values}|2024-06-13,{values}|Total,{values}", Utc), 24, minutes: 60);
        Assert.That(() => Read("time,price|noon,1|2024-06-13 01:00,2", Utc), Throws.TypeOf<InputException>());
    }

    [Test]
    public void No_whole_day_names_the_gaps()
    {
        var series = TimeSeries.Create("wind", new(June, TimeSpan.Zero), 60,
            Enumerable.Range(0, 24).Select(at => at == 5 ? double.NaN : 1));

        Assert.That(() => History.Days([series], "UTC"), Throws.TypeOf<InputException>()
            .With.Message.Contains("has no values from 2024-06-13 05:00 UTC to 2024-06-13 06:00 UTC"));
    }

    private static void AssertCountsFromJune(TimeSeries series, int count, int minutes) => Assert.That(series.Observations,
        Is.EqualTo(Enumerable.Range(0, count).Select(at =>
            new Observation(new(June.AddMinutes(at * minutes), TimeSpan.Zero), TimeSpan.FromMinutes(minutes), at))));

    private static string Rows(int first, int count, Func<int, FormattableString> row) =>
        string.Concat(Enumerable.Range(first, count).Select(at => "|" + Invariant(row(at))));

    private static TimeSeries Read(string lines, HistoryOptions options, string column = "price")
    {
        using var folder = new ScratchFolder();
        return History.Read(folder.Write("h.csv", lines.Replace('|', '\n')), column, options);
    }
}
