namespace MarketModels.Scenarios;

/// <summary>Settles the zone of a table's times between what the file states and what the user gave.</summary>
internal sealed class ZoneChoice(Table table, TimeColumns columns, HistoryOptions options, List<string> warnings)
{
    private const string OfAemo = "AEMO's times are UTC+10:00 all year, in every region";

    // These letters also serve China, Australia and the Philippines.
    private static readonly (string Words, double Hours)[] Namesakes = [("CST", 8), ("CST", 9.5), ("EST", 10), ("PST", 8)];

    private readonly TimeZoneInfo? _given = options.Zone is null ? null : Zones.Find(options.Zone);

    /// <summary>Whether the zone that was chosen is the file's own word.</summary>
    public bool IsStated { get; private set; }

    /// <summary>For times that carry their own offsets.</summary>
    public void CheckOffsets(IEnumerable<(DateTime Utc, int Minutes)> times)
    {
        if (_given is not null && !options.ZoneIsDefault && times.Any(time =>
            _given.GetUtcOffset(DateTime.SpecifyKind(time.Utc, DateTimeKind.Utc)).TotalMinutes != time.Minutes))
        {
            Overrule("each time's offset from UTC");
        }
    }

    /// <param name="inRows">What the rows say.</param>
    /// <param name="dates">The days of the rows.</param>
    public TimeZoneInfo Choose(IEnumerable<StatedZone> inRows, IEnumerable<DateTime> dates)
    {
        DateTime[] probes = [.. dates.Distinct().SelectMany(date => (DateTime[])[date, date.AddHours(12)])];
        List<StatedZone> said = [.. inRows, .. columns.ZonesInNames];
        List<StatedZone> above = columns.ZonesAbove;
        if (above.Count == 1)
            said.Add(above[0]);
        else if (above.Count > 1 && said.Count == 0)
            Warn($"the lines above the table name several zones ({string.Join(", ", above.Select(each => each.Words))}).");
        if (StatedZone.Together(said) is not { } stated)
        {
            if (_given is not null && columns.IsAemo && !Agree(_given, Zones.Find("UTC+10:00")))
                Warn($"the times were read in {_given.Id}, but {OfAemo}.");
            return _given ?? throw Refusal("are local", columns.IsAemo ? $". {OfAemo}"
                : ", as Region/City or, for a clock that never changes, as UTC or UTC+hh:mm");
        }

        if (stated is { Season: not Season.Both, Minutes: { } minutes })
        {
            TimeZoneInfo allYear = StatedZone.Fixed(minutes).Zone;
            bool isSure = Agree(stated.Zone, allYear);
            if (_given is not null
                && (Agree(_given, allYear) || Namesakes.Contains((stated.Words, _given.BaseUtcOffset.TotalHours))))
                return _given;
            if (_given is not null && Agree(_given, stated.Zone))
            {
                // Europe's publishers write CET for the clock on the wall. Elsewhere some markets do keep standard time.
                if (!stated.Id.StartsWith("Europe/", StringComparison.Ordinal))
                    Warn($"the times were read in {_given.Id}. If the file keeps {stated.Words} all year, give {allYear.Id}.");
                return _given;
            }
            if (!isSure || stated.Words == "CST")
            {
                throw Refusal($"are in {stated.Words}, which can mean more than one thing",
                    $": {stated.Id} if they follow the clock changes, or {allYear.Id} if not"
                    + (stated.Words == "CST" ? ", or Asia/Shanghai for China" : ""));
            }
        }
        if (_given is not null && !options.ZoneIsDefault && !Agree(_given, stated.Zone))
            Overrule($"that its times are in {stated.Words}");
        IsStated = true;
        return stated.Zone;

        bool Agree(TimeZoneInfo a, TimeZoneInfo b) =>
            Array.TrueForAll(probes, time => a.GetUtcOffset(time) == b.GetUtcOffset(time));
    }

    private void Overrule(string statement) => Warn($"the file states {statement}, so the zone {options.Zone} was not used.");

    private void Warn(string text) => warnings.Add($"{table.Place}: {text}");

    private InputException Refusal(string state, string how) => table.Error(table.HeaderLine,
        $"the times in '{string.Join("', '", columns.Names)}' {state}. Name their zone with the option 'zone'{how}.");
}
