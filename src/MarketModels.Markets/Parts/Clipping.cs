using MarketModels.Scenarios;
using static System.FormattableString;

namespace MarketModels.Markets;

/// <summary>Warns of output that is cut down to a plant's capacity, which hides a series in the wrong unit.</summary>
internal static class Clipping
{
    /// <summary>One warning with the share of the values that pass the capacity, or none.</summary>
    public static IEnumerable<string> Warnings(Reading output, double capacity, ScenarioSet scenarios, string place)
    {
        long clipped = 0;
        double highest = capacity;
        for (int scenario = 0; scenario < scenarios.Count; scenario++)
        {
            for (int period = 1; period <= scenarios.PeriodCount; period++)
            {
                double value = output(scenario, period);
                clipped += value > capacity * (1 + 1e-9) ? 1 : 0;
                highest = Math.Max(highest, value);
            }
        }
        double percent = 100.0 * clipped / scenarios.Count / scenarios.PeriodCount;
        return clipped == 0 ? [] :
        [
            $"{place}: {(percent < 0.1 ? "under 0.1" : Invariant($"{percent:0.#}"))}% of the values are above the capacity of "
            + Invariant($"{capacity:0.###} MW and were clipped to it; the highest is {highest:0.###}.")
            + (highest > 10 * capacity ? " Output is taken in MW; for kW, set a scale of 0.001." : ""),
        ];
    }
}
