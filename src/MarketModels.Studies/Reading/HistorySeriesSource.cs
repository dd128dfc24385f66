using System.Globalization;
using MarketModels.Scenarios;

namespace MarketModels.Studies;

/// <summary>Reads a study's <c>scenarios.history</c> and <c>scenarios.days</c>.</summary>
internal static class HistorySeriesSource
{
    public static readonly string[] FitKeys = ["distribution", "lower", "upper"], DayKeys = ["zone", "from", "to", "months"];

    public static readonly string[] SeriesKeys =
        [.. HistoryFiles.Keys, "scale", "offset", "resample", "turbine", "forecast", "meanSpreadTo", .. FitKeys];

    /// <param name="scenarios">The source and its steps.</param>
    /// <param name="periodHours">The study's key.</param>
    /// <param name="seed">The study's seed.</param>
    /// <param name="check">The study's limit on size.</param>
    /// <param name="joined">A series of the market's, which the days must also have.</param>
    public static ScenarioSet Read(JsonField scenarios, JsonField? periodHours, int seed, SizeCheck check, TimeSeries? joined)
    {
        JsonField? history = scenarios.Find("history");
        JsonField? days = scenarios.Find("days")?.WithKeys(DayKeys), draw = scenarios.Find("draw");
        string? zone = HistoryFiles.Zone(days);
        var picked = days is null ? null : Picked(days.Value);
        int step = StepMinutes(periodHours);

        List<TimeSeries> series = joined is null ? [] : [joined];
        List<string> warnings = [];
        foreach (var (name, field) in history?.Named() ?? [])
        {
            field.WithKeys(SeriesKeys).Refuse("applies only with 'scenarios.recent'", "forecast", "meanSpreadTo");
            if (draw is null)
                field.Refuse("applies only with 'draw'", FitKeys);
            TimeSeries read = ReadSeries(field, field, zone, step).Named(name);

            // A fit is to the wind speeds, so the turbine then comes after the draws.
            Func<double, double> turbine = field.Turbine();
            series.Add(draw is null ? read.Map(turbine) : read);
            warnings.AddRange(WindSpeeds.Warnings(field, [.. read.Observations.Select(each => each.Value)], read.Source!.Column));
        }

        var set = (history ?? scenarios).Blame(() => History.Days(series, zone ?? "UTC", step, picked)).WithWarnings(warnings);
        if (zone is null)
            set = set.WithWarnings([NoZone(scenarios)]);
        return draw is null ? set : DrawStep.FromFit(set, draw.Value, seed, check, each => Fit(each, history!.Value[each.Name]));
    }

    public static string NoZone(JsonField scenarios) =>
        $"{scenarios.Place}: days start at midnight UTC. For the market's own days, set days.zone.";

    /// <summary>Reads the files that an object names, in the unit and the steps that a series asks for.</summary>
    public static TimeSeries ReadSeries(JsonField field, JsonField files, string? zone, int step)
    {
        double scale = field.Find("scale")?.Number() ?? 1, offset = field.Find("offset")?.Number() ?? 0;
        Resampling? resampling = field.Find("resample")?.Choice<Resampling>();
        TimeSeries read = HistoryFiles.Read(files, zone);
        return field.Blame(() =>
            (resampling is null ? read : read.Resample(step, resampling.Value)).Map(value => scale * value + offset));
    }

    private static UncertainSeries Fit(ScenarioSeries measured, JsonField field)
    {
        var family = field.Find("distribution")?.Choice<DistributionFamily>() ?? DistributionFamily.Empirical;
        double? lower = field.Find("lower")?.Number(), upper = field.Find("upper")?.Number();
        return field.Blame(() => UncertainSeries.Fit(measured, family, lower, upper)).Map(field.Turbine());
    }

    public static int StepMinutes(JsonField? periodHours)
    {
        if (periodHours is not { } hours)
            return 60;
        double minutes = 60 * hours.Number();
        return Math.Abs(minutes - Math.Round(minutes)) < 1e-3 && Steps.IsAllowed(Math.Round(minutes)) ? (int)Math.Round(minutes)
            : throw hours.Unexpected("1, 0.5 or 0.25, to cut history into periods");
    }

    public static Func<DateOnly, bool>? Picked(JsonField days)
    {
        DateOnly? from = Date(days.Find("from")), to = Date(days.Find("to"));
        var months = days.Find("months")?.List(month =>
            month.WholeNumber() is >= 1 and <= 12 and var number ? number : throw month.Unexpected("a month from 1 to 12"));
        return from is null && to is null && months is null ? null
            : day => day >= (from ?? day) && day <= (to ?? day) && months?.Contains(day.Month) != false;
    }

    public static DateOnly? Date(JsonField? field) => field is not { } date ? null
        : DateOnly.TryParseExact(date.Text(), "yyyy-MM-dd", CultureInfo.InvariantCulture, DateTimeStyles.None, out var day) ? day
        : throw date.Unexpected("a date such as \"2024-01-31\"");
}
