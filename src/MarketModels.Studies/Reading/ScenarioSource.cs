using System.Text.Json;
using MarketModels.Scenarios;

namespace MarketModels.Studies;

/// <summary>Reads a study's <c>scenarios</c>: the path of a table, or a source with the steps that make a set of it.</summary>
internal static class ScenarioSource
{
    private static readonly string[] Sources = ["table", "history", "forecasts"];

    public static string[] Keys { get; } = [.. Sources, "days", "recent", "draw", "reduce"];

    /// <param name="scenarios">The source and its steps.</param>
    /// <param name="mostMarkets">The study's limit on scenarios × periods.</param>
    /// <param name="joined">A series of the market's, which makes history the source.</param>
    public static ScenarioSet Read(JsonField scenarios, int mostMarkets = int.MaxValue, TimeSeries? joined = null)
    {
        if (scenarios.Kind != JsonValueKind.Object)
            return Checked(ReadTable(scenarios));
        scenarios.WithKeys(Keys).Refuse("applies only to an offering study", "recent");
        if (Sources.Where(key => scenarios.Find(key) is not null || (key == "history" && joined is not null)).ToList()
            is not [var source])
            throw scenarios.Error("expected exactly one of 'table', 'history' and 'forecasts'.");
        if (source != "history")
            scenarios.Refuse("applies only to 'history'", "days");

        var study = new JsonField(scenarios.Node!.Root, scenarios.File, "");
        int seed = study.Find("seed")?.WholeNumber() ?? 0;
        JsonField? draw = scenarios.Find("draw");
        var reduce = scenarios.Find("reduce") is { } step ? new ReduceStep(step, seed) : null;
        ScenarioSet set = source switch
        {
            "forecasts" => ForecastSource.Read(scenarios[source], scenarios["draw"], seed, Check),
            "history" => HistorySeriesSource.Read(scenarios, study.Find("periodHours"), seed, Check, joined),
            _ when draw is null => ReadTable(scenarios[source]),
            _ => DrawStep.FromFit(ReadTable(scenarios[source]), draw.Value, seed, Check,
                series => UncertainSeries.Fit(series, DistributionFamily.Empirical)),
        };
        return Checked(reduce?.Run(set, scenarios.Cancellation) ?? set);

        ScenarioSet Checked(ScenarioSet made)
        {
            ScenarioSet.CheckMarkets(made.Count, made.PeriodCount, mostMarkets, scenarios.Place);
            return made;
        }

        void Check(int count, int periods) =>
            ScenarioSet.CheckMarkets(reduce?.KeptOf(count) ?? count, periods, mostMarkets, scenarios.Place);
    }

    private static ScenarioSet ReadTable(JsonField table) => table.Kind == JsonValueKind.Object
        ? ScenarioSet.ReadEncoded(table.WithKeys("file", "decimal", "sheet", "encoding")["file"].FilePath(),
            table.Find("encoding")?.Text(), table.DecimalMark(), table.Find("sheet")?.Text())
        : ScenarioSet.Read(table.FilePath());
}
