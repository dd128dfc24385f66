using MarketModels.Scenarios;

namespace MarketModels.Benchmarks;

internal static class SomeScenarios
{
    /// <summary>A smaller set with the series of another's first scenarios, from a period on.</summary>
    public static ScenarioSet FilledFrom(this ScenarioSet empty, ScenarioSet whole, int firstPeriod = 1) =>
        whole.Series.Aggregate(empty, (set, series) => set.With(series.Name, (s, t) => series[s.Index, firstPeriod + t - 1]));
}
