using MarketModels.Markets;
using static System.FormattableString;

namespace MarketModels.Studies;

/// <summary>The part of an oligopoly's report that says how near an equilibrium it ended, and who has market power.</summary>
internal static class EquilibriumReport
{
    // A gain that prints as 0.00.
    private const double Unseen = 0.005;

    public static IEnumerable<string> Summary(OligopolyResult result)
    {
        if (result.LargestDeviation is { } best)
        {
            yield return best.Gain < Unseen
                ? "No deviation that was tried gains anything."
                : Invariant($"Largest gain found from deviating alone: {best.Gain:F2}, by '{best.Agent.Name}'");
        }
        if (result.End == RoundsEnd.Settled)
        {
            yield return result.IsEquilibrium switch
            {
                true => "Equilibrium: yes, no best response that was found gains more than the tolerance.",
                false => "Equilibrium: no, an agent gains by deviating alone.",
                null => "Equilibrium: not tested, since no best responses were sought.",
            };
        }
        if (result.MarketPower.Where(power => power.IsPivotal).Select(power => $"'{power.Agent.Name}'").ToList() is [_, ..] names)
            yield return $"Pivotal: {string.Join(", ", names)}";
        if (result.Range is not { DayAheadPrice: var (lowest, highest) } range)
            yield break;
        yield return Invariant($"From round {range.FirstRound} on, the mean day-ahead price is {lowest:F4} to {highest:F4}.");
        if (range.BalancingPrice is var (cheapest, dearest))
            yield return Invariant($"In those rounds, the mean balancing price is {cheapest:F4} to {dearest:F4}.");
        if (range.LeastGain is { } least)
            yield return Invariant($"Least remaining gain from deviating alone: {least:F2}, in round {range.LeastGainRound}");
    }

    public static IEnumerable<ResultTable> Tables(OligopolyResult result)
    {
        if (result.Deviations.Count > 0)
        {
            yield return ResultTable.Of("Gains from deviating alone", result.Deviations,
                ("Agent", deviation => deviation.Agent.Name, null),
                ("Gain", deviation => deviation.Gain, "F2"),
                ("Price change (%)", deviation => 100 * deviation.PriceChange, "0.##"),
                ("Quantity change (%)", deviation => 100 * deviation.QuantityChange, "0.##"),
                ("By", found => found.Gain < Unseen ? null : found.IsBestResponse ? "best response" : "shares", null));
        }
        if (result.MarketPower.Count > 0)
        {
            yield return ResultTable.Of("Market power", result.MarketPower,
                ("Agent", power => power.Agent.Name, null),
                ("Profit", power => result.Agent(power.Agent.Name).Profit, "F2"),
                ("With its best response", power => power.BestResponse.Profit, "F2"),
                ("Of that, make-whole", power => power.BestResponse.MakeWhole, "F2"),
                ("Of that, balancing", power => power.BestResponse.BalancingIncome, "F2"),
                ("Lerner index", power => power.MeanLernerIndex, "F3"),
                ("Periods pivotal", power => power.PivotalOutput.Count(needed => needed > 0), null),
                ("Most pivotal (MW)", power => power.PivotalOutput.Max(), "F2"));
        }
        if (result.Range is { } range)
        {
            yield return ResultTable.Of("Range of profits in the unsettled rounds", result.Agents.Zip(range.Profits),
                ("Agent", row => row.First.Agent.Name, null),
                ("Lowest", row => row.Second.Lowest, "F2"),
                ("Highest", row => row.Second.Highest, "F2"));
        }
    }

    public static ResultTable[] Details(OligopolyResult result) => result.MarketPower.Count == 0 ? [] :
    [
        ResultTable.Of(
            "Market power by period",
            result.MarketPower.SelectMany(power => power.PivotalOutput.Select((_, t) => (Power: power, Index: t))),
            ("Agent", row => row.Power.Agent.Name, null),
            ("Period", row => row.Index + 1, null),
            ("Lerner index", row => row.Power.LernerIndex[row.Index], "F3"),
            ("Pivotal (MW)", row => row.Power.PivotalOutput[row.Index], "F2"),
            ("Best response sells (MW)", row => row.Power.BestResponse.Awards[row.Index], "F2"),
            ("At the price", row => row.Power.BestResponse.Prices[row.Index], "F2")),
    ];
}
