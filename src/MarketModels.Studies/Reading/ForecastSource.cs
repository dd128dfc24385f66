using MarketModels.Scenarios;

namespace MarketModels.Studies;

/// <summary>Reads a study's <c>scenarios.forecasts</c>.</summary>
internal static class ForecastSource
{
    private enum Family
    {
        Normal,
        Lognormal,
        Weibull,
    }

    public static ScenarioSet Read(JsonField forecasts, JsonField draw, int seed, SizeCheck check)
    {
        List<UncertainSeries> series = [];
        List<string> warnings = [];
        foreach (var (name, field) in forecasts.Named())
        {
            field.WithKeys("values", "distribution", "relativeError", "absoluteError", "shape", "lower", "upper", "turbine");
            var periods = field["values"].List(DistributionAround(field));
            if (periods.Count == 0 || periods.Count != (series.FirstOrDefault()?.Periods.Count ?? periods.Count))
            {
                throw field["values"].Error($"found {periods.Count} values; expected "
                    + (series is [var first, ..] ? $"{first.Periods.Count}, as in '{first.Name}'." : "one for each period."));
            }
            series.Add(new UncertainSeries(name, periods).Map(field.Turbine()));
            warnings.AddRange(WindSpeeds.Warnings(field, field["values"].List(value => value.Number())));
        }
        return DrawStep.FromForecasts(series, draw, seed, check).WithWarnings(warnings);
    }

    private static Func<JsonField, Distribution> DistributionAround(JsonField series)
    {
        var family = series.Find("distribution")?.Choice<Family>() ?? Family.Normal;
        series.Refuse($"does not apply to a {ResultJson.Name(family)} distribution", family switch
        {
            Family.Normal => ["shape"],
            Family.Lognormal => ["shape", "upper"],
            _ => ["relativeError", "absoluteError", "lower", "upper"],
        });
        double relative = Error("relativeError"), absolute = Error("absoluteError"), shape = series.Find("shape")?.Number() ?? 2;
        double? lower = series.Find("lower")?.Number(), upper = series.Find("upper")?.Number();
        return value =>
        {
            double mean = value.Number(), deviation = relative * Math.Abs(mean) + absolute;
            return value.Blame(() => family switch
            {
                Family.Normal =>
                    Distribution.Normal(mean, deviation, lower ?? double.NegativeInfinity, upper ?? double.PositiveInfinity),
                Family.Lognormal => Distribution.Lognormal(mean, deviation, lower ?? 0),
                _ when mean > 0 => Distribution.Weibull(shape, mean / Distribution.Weibull(shape, 1).Mean),
                _ => throw new InputException("Weibull distribution", "expected a mean above 0."),
            });
        };

        double Error(string key) =>
            series.Find(key) is not { } field ? 0 : field.Number() is >= 0 and var error ? error
                : throw field.Unexpected("0 or more");
    }
}
