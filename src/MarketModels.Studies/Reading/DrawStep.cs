using MarketModels.Scenarios;

namespace MarketModels.Studies;

/// <summary>Refuses, before it is drawn, a set that a later step could not take.</summary>
internal delegate void SizeCheck(int scenarios, int periods);

/// <summary>Reads and runs a study's <c>scenarios.draw</c>.</summary>
internal static class DrawStep
{
    private static readonly string[] ForecastKeys = ["periodCorrelation", "correlations", "combine"];

    /// <summary>Draws from distributions and a copula that are fitted to measured scenarios.</summary>
    public static ScenarioSet FromFit(
        ScenarioSet measured, JsonField draw, int seed, SizeCheck check, Func<ScenarioSeries, UncertainSeries> fit)
    {
        var (sampler, count) = Read(draw);
        draw.Refuse("applies only to 'forecasts'; measured correlations are fitted", ForecastKeys);
        ScenarioSet.CheckSize(count, measured.PeriodCount, measured.Series.Count, draw.Place);
        check(count, measured.PeriodCount);
        UncertainSeries[] series = [.. measured.Series.Select(fit)];
        return draw.Blame(() => (sampler with { Seed = seed, Copula = GaussianCopula.Fit(measured) })
            .Draw(count, series, draw.Cancellation)).WithWarnings(measured.Warnings);
    }

    public static ScenarioSet FromForecasts(List<UncertainSeries> series, JsonField draw, int seed, SizeCheck check)
    {
        var (sampler, count) = Read(draw);
        double betweenPeriods = draw.Find("periodCorrelation")?.Number() ?? 0;
        var pairs = draw.Find("correlations")?.List(pair => ReadPair(pair, series)) ?? [];
        int? most = draw.Find("combine")?.Count();
        double made = most is null ? count : Math.Min(most.Value, Math.Pow(count, Groups(series, pairs).Count()));
        ScenarioSet.CheckSize(Math.Max(count, made), series[0].Periods.Count, series.Count, draw.Place);
        check((int)made, series[0].Periods.Count);

        Random seeds = Draws.From(seed);
        return draw.Blame(() =>
        {
            if (most is null)
                return Draw(series);
            var product = new ScenarioProduct(Groups(series, pairs).Select(Draw));
            return product.Count <= most ? product.Expand() : product.Sample(most.Value, seeds.Next());
        });

        ScenarioSet Draw(List<UncertainSeries> group)
        {
            string[] names = [.. group.Select(each => each.Name)];
            (string, string, double)[] own = [.. pairs.Where(pair => names.Contains(pair.First))];
            var copula = betweenPeriods == 0 && own.Length == 0 ? null
                : GaussianCopula.Autoregressive(names, group[0].Periods.Count, betweenPeriods, own);
            return (sampler with { Seed = seeds.Next(), Copula = copula }).Draw(count, group, draw.Cancellation);
        }
    }

    private static (Sampler Sampler, int Count) Read(JsonField draw)
    {
        draw.WithKeys(["count", "method", "intervals", .. ForecastKeys]);
        var sampler = new Sampler { Method = draw.Find("method")?.Choice<SamplingMethod>() ?? SamplingMethod.MonteCarlo };
        if (sampler.Method != SamplingMethod.RouletteWheel)
            draw.Refuse("applies only to the method 'rouletteWheel'", "intervals");
        return (sampler with { Intervals = draw.Find("intervals")?.Count() ?? sampler.Intervals }, draw["count"].Count());
    }

    private static (string First, string Second, double Value) ReadPair(JsonField pair, List<UncertainSeries> series)
    {
        pair.WithKeys("between", "value");
        return pair["between"].List(Name) is [var first, var second] && first != second
            ? (first, second, pair["value"].Number())
            : throw pair["between"].Unexpected("the names of two different series");

        string Name(JsonField name) =>
            series.Find(each => NameComparer.Same(each.Name, name.Text()))?.Name
            ?? throw name.Error(
                $"there is no series '{name.Text()}'. {Spelling.Suggest(name.Text(), series.Select(each => each.Name))}");
    }

    // Series that a chain of correlations ties together are one factor of the product.
    private static IEnumerable<List<UncertainSeries>> Groups(List<UncertainSeries> series, List<(string, string, double)> pairs)
    {
        var groupOf = series.ToDictionary(each => each.Name, each => each.Name);
        foreach (var (first, second, _) in pairs)
        {
            var (kept, merged) = (groupOf[first], groupOf[second]);
            foreach (UncertainSeries each in series.Where(each => groupOf[each.Name] == merged))
                groupOf[each.Name] = kept;
        }
        return series.GroupBy(each => groupOf[each.Name]).Select(group => group.ToList());
    }
}
