using System.IO.Compression;
using System.Text;
using MiniExcelLibs;
using static System.FormattableString;

namespace MarketModels.Scenarios.Tests;

/// <summary>Every layout holds the same three days around a clock change, and hour i has the value 1000.25 + i.</summary>
public sealed class HistoryLayoutTests
{
    private static readonly HistoryOptions Danish = new() { Zone = "Europe/Copenhagen" };

    private static readonly Dictionary<string, Layout> Layouts = new()
    {
        ["Energinet"] = new("HourUTC;HourDK;PriceArea;Empty;Price",
            h => $"{h.Utc:yyyy-MM-dd HH:mm};{h.Local:yyyy-MM-dd HH:mm};DK1;;{h.German}", null),
        ["local before UTC"] = new("DutchTime,UTCTime,Price", h => $"{h.Local:s},{h.Utc:s},{h.Value}",
            new() { Zone = "Asia/Tokyo" }),
        ["Nord Pool"] = new("Prices in EUR/MWh,,,\nUpdated 31-12-2024,,,\n,,Other,Price\n,Hours,Up,Up",
            h => $"{h.Local:d/M/yyyy},{h.Local:HH}\u00A0-\u00A0{h.Local.AddHours(1):HH},1,\"{h.German}\"", Danish),
        ["SMARD"] = new("Datum von;Datum bis;Price [€/MWh];Österreich",
            h => $"{h.Local:dd.MM.yyyy HH:mm};{h.Local.AddHours(1):dd.MM.yyyy HH:mm};{h.German};-", Danish),
        ["SMARD in English"] = new("Start date;End date;Price",
            h => $"{h.Local:MMM d, yyyy h:mm tt};{h.Local.AddHours(1):MMM d, yyyy h:mm tt};{h.Value:N2}", Danish),
        ["ENTSO-E"] = new("\"MTU (CET/CEST)\",\"Price [EUR/MWh]\",\"Currency\",\"BZN|DK1\"",
            h => $"\"{h.Local:dd.MM.yyyy HH:mm} - {h.Local.AddHours(1):dd.MM.yyyy HH:mm}\",\"{h.Value}\",\"EUR\"", null),
        ["ENTSO-E in UTC"] = new("MTU (UTC),Area,Price",
            h => $"{h.Utc:dd/MM/yyyy HH:mm:ss} - {h.Utc.AddHours(1):dd/MM/yyyy HH:mm:ss},BZN|DK1,{h.Value}", null),
        ["renewables.ninja"] = new(
            "# Wind (Point API) - 56.0, 9.0\n# Units: time in UTC, local_time in Europe/Copenhagen, price in EUR\n"
            + "# {\"units\": {\"time\": \"UTC\"}, \"params\": {\"date_from\": \"2024-01-01\", \"lat\": 56}}\n"
            + "time,local_time,price",
            h => $"{h.Utc:yyyy-MM-dd HH:mm},{h.Local:yyyy-MM-dd HH:mm},{h.Value}", null),
        ["RTS-GMLC"] = new("Year,Month,Day,Period,1,Price",
            h => $"{h.Utc.Year},{h.Utc.Month},{h.Utc.Day},{h.Utc.Hour + 1},7,{h.Value}", new() { Zone = "UTC" }),
        ["periods from midnight"] = new("Date,Period,Price", h => $"{h.Local:yyyy-MM-dd},{h.Period},{h.Value}", Danish),
        ["hours of the clock"] = new("Date,Hour,Price", h => $"{h.Local:yyyyMMdd},{h.Local.Hour},{h.Value}", Danish),
        ["hour ending"] = new("Date,Time,Price", h => $"{h.Local:MM/dd/yyyy},{h.Local.Hour + 1:00}:00,{h.Value}", Danish),
        ["offsets"] = new(",Price", h => $"{h.Local:yyyy-MM-dd HH:mm:ss}+0{(h.Local - h.Utc).Hours}:00,{h.Value}", null),
        ["negative offsets"] = new("time,Price", h => $"{h.Utc.AddHours(-5):yyyy-MM-dd HH:mm}-05:00,{h.Value}", null),
        ["tight ranges"] = new("date\ttime\tPrice",
            h => $"{h.Local:dd-MMM-yy}\t{h.Local:HH:mm}-{h.Local.AddHours(1):HH:mm}\t{h.German}", Danish),
        ["fixed zone"] = new("time,Price", h => $"{h.Utc.AddHours(1):yyyy/MM/dd H:mm},{h.Value}", new() { Zone = "UTC+01:00" }),
        ["Unix time"] = new("timestamp,Price", h => $"{new DateTimeOffset(h.Utc, TimeSpan.Zero).ToUnixTimeSeconds()},{h.Value}",
            null),
        ["day numbers"] = new("time,area,Price", h => $"{h.Local.ToOADate():F6},DK1,{h.Value}", Danish),
        ["dates on top"] = new("Area,DK1\nFrom,2024-01-01\nTo,2024-12-31\ntime,Price", h => $"{h.Utc:s}Z,{h.Value}", null),
        ["UTC after a range"] =
            new("MTU,Price", h => $"{h.Utc:dd.MM.yyyy HH:mm} - {h.Utc.AddHours(1):dd.MM.yyyy HH:mm} (UTC),{h.Value}",
            Danish),
        ["CET/CEST after a range"] = new("MTU,Price",
            h => $"{h.Local:dd.MM.yyyy HH:mm} - {h.Local.AddHours(1):dd.MM.yyyy HH:mm} (CET/CEST),{h.Value}",
                new() { Zone = "UTC" }),
        ["a season in each time"] = new("time,Price", h => $"{h.Local:yyyy-MM-dd HH:mm} {h.Season},{h.Value}", null),
        ["a column of seasons"] = new("Time Stamp,Time Zone,Price", h => $"{h.Local:s},{h.Season},{h.Value}", null),
        ["a column of offsets"] = new("time,UTC offset,Price", h => $"{h.Local:s},{(h.Local - h.Utc).Hours},{h.Value}", null),
        ["Open-Meteo"] =
            new("latitude,utc_offset_seconds,timezone,timezone_abbreviation\n50.0,7200,Europe/Berlin,GMT+2\n\ntime,Price",
            h => $"{h.Utc.AddHours(2):yyyy-MM-ddTHH:mm},{h.Value}", Danish),
        ["NSRDB"] = new("Source,Time Zone,Elevation,Local Time Zone\nNSRDB,0,5,-7\nYear,Month,Day,Hour,Minute,Price",
            h => $"{h.Utc:yyyy,M,d,H},0,{h.Value}", Danish),
        ["WIND Toolkit"] = new("SiteID,7,Site Timezone,-6,Data Timezone,-5\nYear,Month,Day,Hour,Minute,Price",
            h => $"{h.Utc.AddHours(-5):yyyy,M,d,H},0,{h.Value}", null),
        ["NASA POWER"] = new("Dates (month/day/year): 01/01/2024 through 12/31/2024 in UTC\nYEAR,MO,DY,HR,Price",
            h => $"{h.Utc:yyyy,M,d,H},{h.Value}", null),
        ["a zone in a comment"] =
            new("# Zeitzone: Europe/Berlin\nZeit;Price", h => $"{h.Local:s};{h.German}", new() { Zone = "UTC" }),
        ["a sensor's offset"] = new("Offset,0\ntime,Price", h => $"{h.Local:s},{h.Value}", Danish),
        ["AEMO"] = new("REGION,SETTLEMENTDATE,Price", h => $"SA1,{h.Utc.AddHours(11):yyyy/MM/dd HH:mm:ss},{h.Value}",
            new() { Zone = "UTC+10:00" }),
        ["ends as the clock shows them"] =
            new("time,Price", h => $"{h.End:s},{h.Value}", Danish with { Stamps = IntervalStamp.End }),
        ["ends with offsets"] = new("Interval End,Price", h => $"{h.Utc.AddHours(1):s}Z,{h.Value}", null),
        ["ERCOT load"] =
            new("Hour Ending,Price", h => $"{h.Local:MM/dd/yyyy} {h.Local.Hour + 1:00}:00{h.Mark(" DST")},{h.Value}", Danish),
        ["ISO-NE"] = new("C,Report generated: 03/16/2024 13:07:54 EDT\nH,Date,Hour Ending,Price\nH,Date,HE,MWh",
            h => $"D,{h.Local:MM/dd/yyyy},{h.Local.Hour + 1:00}{h.Mark("X")},{h.Value}", Danish),
        ["periods in any language"] = new("Päivä,Jakso,Price", h => $"{h.Local:yyyyMMdd},{h.Period},{h.Value}", Danish),
        ["a named period"] = new("Date,Hour,Slot,Price", h => $"{h.Local:yyyy-MM-dd},{h.Utc.Hour},{h.Period},{h.Value}",
            Danish with { PeriodColumn = "Slot" }),
        ["two areas"] = new("time,Area,Price", h => $"{h.Local:s},DK1,{h.Value}\n{h.Local:s},DK2,5",
            Danish with { Filter = new Dictionary<string, string> { ["area"] = "dk1" } }),
    };

    private static IEnumerable<string> LayoutNames => Layouts.Keys;

    [Test]
    public void A_layout_gives_each_hour_once([ValueSource(nameof(LayoutNames))] string name, [Values] bool spring)
    {
        using var folder = new ScratchFolder();
        var (header, row, options) = Layouts[name];
        string[] rows = [.. Hours(spring).Select(hour => Invariant(row(hour)))];
        string text = $"{header}\n{string.Join('\n', rows)}\n";
        byte[][] forms =
        [
            Encoding.UTF8.GetBytes(text),
            Encoding.UTF8.GetBytes($"{header}\n{string.Join('\n', rows.Reverse())}"),
            Encoding.UTF8.GetBytes($"\uFEFFMy download\n\n{text}\nSource: the publisher\n".Replace("\n", "\r\n\r\n")),
            Encoding.Unicode.GetBytes('\uFEFF' + text.ToUpperInvariant()),
            CodePagesEncodingProvider.Instance.GetEncoding(1252).GetBytes(text.Replace("\n", " \r")),
        ];

        foreach (byte[] form in forms)
            AssertClean(History.Read(folder.Write("h.csv", form), "Price", options), spring);
    }

    [Test]
    public void Hours_across_the_columns_give_each_hour_once([Values] bool spring, [Values("count", "clock", "AB")] string style)
    {
        using var folder = new ScratchFolder();
        string[] labels = style switch
        {
            "count" => [.. Enumerable.Range(1, 25).Select(hour => $"H{hour}")],
            "clock" => [.. Enumerable.Range(0, 24).Append(2).Order().Select(hour => $"{hour:00}:00")],
            _ => ["Hour 1", "Hour 2", "Hour 3A", "Hour 3B", .. Enumerable.Range(4, 21).Select(hour => $"Hour {hour}")],
        };
        var rows = Hours(spring).GroupBy(hour => hour.Local.Date).Select(day =>
        {
            var cells = new string[25];
            foreach (Hour hour in day)
                cells[style == "count" ? hour.Period - 1 : hour.Local.Hour + (hour.Local.Hour > 2 || hour.IsRepeated ? 1 : 0)] =
                    hour.German;
            return Invariant($"{day.Key:dd.MM.yyyy};{day.Key:ddd};{string.Join(';', cells)};7");
        });
        string path = folder.Write("h.csv", $"Day;Weekday;{string.Join(';', labels)};Mean\n{string.Join('\n', rows)}");

        AssertClean(History.Read(path, "Price", Danish), spring);
    }

    [Test]
    public void A_table_with_no_header_has_numbered_columns([Values] bool spring)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write("h.1", string.Concat(Hours(spring).GroupBy(hour => hour.Local.Date).Select(day =>
            "PRICES;\n"
            + string.Concat(day.Select(hour => Invariant($"{hour.Local:yyyy;MM;dd};{hour.Period};1;{hour.Value};\n"))) + "*\n")));

        AssertClean(History.Read(path, "6", Danish), spring);
        Assert.That(() =>
            History.Read(path, "Price", Danish), Throws.TypeOf<InputException>().With.Message.Contains("from 1 to 6"));
    }

    [Test]
    public void Marks_tell_the_doubled_hour_apart_in_any_order([Values] bool spring, [Values] bool flagsSummer)
    {
        using var folder = new ScratchFolder();
        string[] rows = [.. from hour in Hours(spring)
                            from part in Enumerable.Range(1, 4)
                            let flag = (flagsSummer ? hour.Season == "CEST" : hour.IsRepeated) ? "Y" : "N"
                            select Invariant(
                                $"{hour.Local:MM/dd/yyyy},{part},{hour.Local.Hour + 1},{flag},{hour.Value + part - 2.5}")];
        new Random(1).Shuffle(rows);
        var series = History.Read(
            folder.Write("h.csv", $"Date,Delivery Interval,Delivery Hour,DSTFlag,Price\n{string.Join('\n', rows)}"), "Price",
                Danish);

        Assert.That(series.Observations.Take(2).Select(each => each.Value), Is.EqualTo(new[] { 998.75, 999.75 }));
        AssertClean(series.Resample(60, Resampling.Mean), spring);
    }

    [Test]
    public void Rows_may_share_a_time([Values] bool spring)
    {
        using var folder = new ScratchFolder();
        Hour[] bids = [.. Hours(spring).SelectMany(hour => Enumerable.Repeat(hour, 1 + hour.Period % 3))];
        string path = folder.Write("h.csv",
            "Date,Period,Price" + string.Concat(bids.Select(hour => Invariant($"\n{hour.Local:yyyyMMdd},{hour.Period},1"))));
        var (table, options) = HistoryTables.Read(path, ["Price"], Danish, []).Single();
        var timeline = new Timeline(table, options, [table.Column("Price")], []) { RowsShareTimes = true };
        List<int> runs = [];
        timeline.Read(_ => runs.Add(timeline.Lines.Count - 1), CancellationToken.None);

        var starts = timeline.Starts(_ => true);
        Assert.That(runs.Select(run => starts[run]), Is.EqualTo(bids.Select(hour => hour.Utc)));
    }

    [Test]
    public void A_workbook_gives_each_hour_once([Values] bool spring, [Values] bool asText)
    {
        using var folder = new ScratchFolder();
        var rows = Hours(spring).Select(hour => new Dictionary<string, object>
        {
            ["Time"] = asText ? Invariant($"{hour.Local:dd.MM.yyyy HH:mm}") : hour.Local,
            ["Price"] = asText ? hour.German : hour.Value,
        }).ToList();
        MiniExcel.SaveAs(folder.PathOf("h.xlsx"),
            new Dictionary<string, object> { ["About"] = new[] { new { Note = "Prices" } }, ["Data"] = rows });

        AssertClean(History.Read(folder.PathOf("h.xlsx"), "Price", Danish), spring);
    }

    [Test]
    public void Two_sheets_with_tables_need_a_choice_and_typed_numbers_need_no_mark()
    {
        using var folder = new ScratchFolder();
        string path = folder.PathOf("h.xlsx");
        object Sheet(double price) => new[] { new { TimeUTC = new DateTime(2024, 1, 1, 5, 0, 0), Price = price } };
        MiniExcel.SaveAs(path, new Dictionary<string, object> { ["DK1"] = Sheet(5), ["DK2"] = Sheet(1.234) });

        Assert.That(() => History.Read(path, "Price"), Throws.TypeOf<InputException>().With.Message.Contains("option 'sheet'"));
        Assert.That(History.Read(path, "Price", new() { Sheet = "dk2" }).Mean, Is.EqualTo(1.234));
        string cut = folder.Write("cut.xlsx", File.ReadAllBytes(path)[..500]);
        Assert.That(() => History.Read(cut, "Price"), Throws.TypeOf<InputException>().With.Message.Contains("damaged"));
    }

    // Cells as a spreadsheet stores them: day numbers, and times of day that fall just short of the hour.
    [TestCase(0, 45292, 20)]
    [TestCase(1, 43830, 46)]
    public void A_workbook_may_count_from_1904_and_keep_date_and_time_apart(int date1904, int day, int timeFormat)
    {
        const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
        const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
        string header = string.Concat(new[] { "UTC date", "time", "Price" }
            .Select((name, at) => $"<c r='{"ABC"[at]}1' t='inlineStr'><is><t>{name}</t></is></c>"));
        string rows = string.Concat(Enumerable.Range(2, 3).Select(row => Invariant(
            $"<row r='{row}'><c r='A{row}' s='1'><v>{day}</v></c><c r='B{row}' s='2'><v>{row / 24.0 - 1e-12}</v></c>")
            + $"<c r='C{row}'><v>{row}</v></c></row>"));
        using var folder = new ScratchFolder();
        using (var zip = ZipFile.Open(folder.PathOf("h.xlsx"), ZipArchiveMode.Create))
        {
            void Add(string name, string xml)
            {
                using var writer = new StreamWriter(zip.CreateEntry(name).Open());
                writer.Write(xml);
            }
            Add("xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><workbookPr date1904='{date1904}'/>"
                + "<sheets><sheet name='a' sheetId='1' r:id='r1'/></sheets></workbook>");
            Add("xl/_rels/workbook.xml.rels",
                "<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>"
                + "<Relationship Id='r1' Target='worksheets/sheet1.xml'/></Relationships>");
            Add("xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/>"
                + $"<xf numFmtId='14'/><xf numFmtId='{timeFormat}'/></cellXfs></styleSheet>");
            Add("xl/worksheets/sheet1.xml",
                $"<worksheet {Main}><sheetData><row r='1'>{header}</row>{rows}</sheetData></worksheet>");
        }

        Assert.That(History.Read(folder.PathOf("h.xlsx"), "Price").Observations.Select(each => each.Start.UtcDateTime),
            Is.EqualTo(Enumerable.Range(2, 3).Select(hour => new DateTime(2024, 1, 1, hour, 0, 0))));
    }

    [Test]
    public void Smard_equals_Energinet_through_both_clock_changes_of_2024()
    {
        var smard = History.Read(Repository.ReferenceData("history/smard_prices_2024.csv"), "Dänemark 1",
            new() { Zone = "Europe/Berlin" });
        var energinet = History.Read(Repository.ReferenceData("history/eds_dk1_elspot_2023-2025.csv"), "SpotPriceEUR")
            .Observations.ToDictionary(each => each.Start, each => each.Value);

        Assert.That(smard.Observations, Has.Count.EqualTo(8784));
        Assert.That(smard.Gaps, Is.Empty);
        Assert.That(smard.Observations.Max(each => Math.Abs(each.Value - energinet[each.Start])), Is.LessThan(1e-3));
    }

    private static void AssertClean(TimeSeries series, bool spring) => Assert.That(series.Observations,
        Is.EqualTo(Hours(spring)
            .Select(hour => new Observation(new DateTimeOffset(hour.Utc, TimeSpan.Zero), TimeSpan.FromHours(1), hour.Value))));

    // European clocks change at 01:00 UTC, which the test states itself rather than ask the zone database.
    private static IEnumerable<Hour> Hours(bool spring)
    {
        DateTime change = spring ? new(2024, 3, 31, 1, 0, 0) : new(2024, 10, 27, 1, 0, 0);
        int before = spring ? 1 : 2, after = 3 - before, period = 0;
        DateTime start = change.Date.AddDays(-1).AddHours(-before);
        for (int i = 0; i < (spring ? 71 : 73); i++)
        {
            DateTime utc = start.AddHours(i), local = utc.AddHours(utc < change ? before : after);
            period = local.Hour == 0 ? 1 : period + 1;
            DateTime end = utc.AddHours(1 + (utc.AddHours(1) < change ? before : after));
            yield return new Hour(utc, local, period, 1000.25 + i, end, IsRepeated: !spring && utc == change);
        }
    }

    private sealed record Layout(string Header, Func<Hour, FormattableString> Row, HistoryOptions? Options);

    private sealed record Hour(DateTime Utc, DateTime Local, int Period, double Value, DateTime End, bool IsRepeated)
    {
        public string Season => (Local - Utc).Hours == 2 ? "CEST" : "CET";

        public string German => Invariant($"1.{(int)Value - 1000:000},25");

        public string Mark(string mark) => IsRepeated ? mark : "";
    }
}
