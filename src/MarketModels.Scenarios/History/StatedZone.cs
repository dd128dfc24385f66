using System.Text.RegularExpressions;

namespace MarketModels.Scenarios;

/// <summary>A zone as a file names it.</summary>
/// <param name="Words">What the file says.</param>
/// <param name="Id">The zone.</param>
/// <param name="Minutes">The offset from UTC, if the words name a single one.</param>
/// <param name="Season">Whether the words name one season of the zone. Files use those for the whole year too.</param>
internal sealed partial record StatedZone(string Words, string Id, int? Minutes = null, Season Season = Season.Both)
{
    private static readonly Dictionary<string, StatedZone> Abbreviations = new (string Names, string Id, int Minutes)[]
    {
        ("CET CEST", "Europe/Brussels", 60), ("MEZ MESZ", "Europe/Brussels", 60), ("EET EEST", "Europe/Helsinki", 120),
        ("WET WEST", "Europe/Lisbon", 0), ("GMT BST", "Europe/London", 0),
        ("EST EDT EPT", "America/New_York", -300), ("CST CDT CPT", "America/Chicago", -360),
        ("MST MDT MPT", "America/Denver", -420), ("PST PDT PPT", "America/Los_Angeles", -480),
        ("AEST AEDT", "Australia/Sydney", 600), ("ACST ACDT", "Australia/Adelaide", 570), ("NZST NZDT", "Pacific/Auckland", 720),
        ("AWST", "Australia/Perth", 480), ("JST", "Asia/Tokyo", 540), ("KST", "Asia/Seoul", 540),
    }.SelectMany(zone => Spellings(zone.Names.Split(' '), zone.Id, zone.Minutes))
        .ToDictionary(zone => zone.Words, StringComparer.OrdinalIgnoreCase);

    public TimeZoneInfo Zone => Zones.Find(Id);

    public static StatedZone Fixed(int minutes, string? words = null) =>
        new(words ?? Zones.IdOf(minutes), Zones.IdOf(minutes), minutes);

    /// <summary>The zone that the whole text names: 'UTC+1', 'CET/CEST', 'EDT' or 'Europe/Oslo'.</summary>
    public static StatedZone? Of(string text)
    {
        if (text.Length is < 3 or > 40)
            return null;
        if (Zones.FixedMinutes(text) is { } minutes)
            return Fixed(minutes, text);
        return Abbreviations.GetValueOrDefault(text)
            ?? (Region().IsMatch(text) && Zones.TryFind(text) is { } zone ? new StatedZone(text, zone.Id) : null);
    }

    /// <summary>The zone that stands somewhere in a text, as in 'HourUTC', 'MTU (CET/CEST)' or 'time_ept'.</summary>
    public static StatedZone? Within(string text)
    {
        List<StatedZone> named = [.. Word().Matches(text).Select(word => Of(word.Value)).OfType<StatedZone>()];
        if (named.Find(zone => zone.Minutes is null && zone.Words.Contains('/', StringComparison.Ordinal)) is { } region)
            return region;
        return Zones.MinutesWithin(text) is { } minutes ? Fixed(minutes) : Together(named);
    }

    /// <summary>The first of several statements, made firm by any other that names the same zone in another season.</summary>
    public static StatedZone? Together(IReadOnlyList<StatedZone> said) =>
        said.Count == 0 ? null
        : said[0].Season != Season.Both && said.Any(other => other.Id == said[0].Id && other.Season != said[0].Season)
            ? said[0] with { Minutes = null, Season = Season.Both }
            : said[0];

    private static IEnumerable<StatedZone> Spellings(string[] names, string id, int minutes) => names.Length == 1
        ? [new(names[0], id, minutes)]
        :
        [
            new(names[0], id, minutes, Season.Winter), new(names[1], id, minutes + 60, Season.Summer),
            new($"{names[0]}/{names[1]}", id), new($"{names[1]}/{names[0]}", id),
            .. names[2..].Select(name => new StatedZone(name, id)),
        ];

    [GeneratedRegex("^(Africa|America|Asia|Atlantic|Australia|Europe|Indian|Pacific|US|Canada|Etc)(/[-+0-9A-Z_]+)+$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex Region();

    [GeneratedRegex(@"\p{L}+(/[\p{L}_]+)+|\p{L}+")]
    private static partial Regex Word();
}

internal enum Season
{
    Both,
    Winter,
    Summer,
}
