using MarketModels.Markets;
using static System.FormattableString;

namespace MarketModels.Studies;

/// <summary>The charts of a planning study. Of several periods, the one with the highest index is shown in detail.</summary>
internal static class PlanningCharts
{
    private const int MostParticipants = 4;
    private const string PriceLabel = "Price (per MWh)";

    public static IEnumerable<Chart> Of(PlanningResult result)
    {
        var plan = result.Periods.MaxBy(each => each.Schedule.Index)!;
        var (draws, confidence) = (plan.MonteCarlo, result.Study.Confidence);
        string when = result.Study.Scenarios.Factors[0].PeriodCount > 1 ? Invariant($", period {plan.Period}") : "";
        (string Name, OutcomeDistribution Of)[] totals = [("TCP", draws.Tcp), ("TCC", draws.Tcc)];
        (string Name, OutcomeDistribution Of)[] prices =
        [
            .. result.Study.Participants.Select(each => each.Bus).Where(draws.Prices.ContainsKey).Distinct()
                .Concat(result.Study.PriceBuses?.Where(draws.Prices.ContainsKey) ?? []).Distinct().Take(MostParticipants)
                .Select(bus => (Invariant($"Price at bus {bus}"), draws.Prices[bus])),
        ];
        return
        [
            .. result.Periods.Count > 1 ? ByPeriod(result) : [],
            .. plan.Map is { } map ? [IndexChart(plan, map, $"Final index by schedule{when}")] : (Chart[])[],
            .. totals.Select(total => Density(total.Name + when, total.Name, total.Of)),
            Exceedance($"Exceedance of the totals{when}", "Total", totals, confidence),
            .. prices.Select(price => Density(price.Name + when, PriceLabel, price.Of)),
            .. prices.Length > 0 ? [Exceedance($"Exceedance of prices{when}", PriceLabel, prices, confidence)] : (Chart[])[],
            PricesByBus(plan, $"Prices by bus{when}", confidence),
        ];
    }

    private static IEnumerable<Chart> ByPeriod(PlanningResult result)
    {
        var (plans, within) = (result.Periods, $"Within {PlanningReport.Percent(result.Study.NearBestShare)}");
        foreach (var (j, participant) in result.Study.Participants.Take(MostParticipants).Index())
        {
            yield return new Chart($"Schedule of {participant.Name}", "Period", "Power (MW)")
                .Line("Schedule", plans, plan => plan.Period, plan => plan.Schedule.Participants[j].Power)
                .Line("Mean of the scenarios", plans, plan => plan.Period, plan => plan.Schedule.Participants[j].Mean)
                .Points($"{within}, from", plans, plan => plan.Period, plan => plan.NearBest[j].Min)
                .Points($"{within}, to", plans, plan => plan.Period, plan => plan.NearBest[j].Max);
        }
        yield return new Chart("Totals by period", "Period", "Total")
            .Line("TCP with the schedules", plans, plan => plan.Period, plan => plan.Schedule.Expected.Tcp)
            .Line("TCC with the schedules", plans, plan => plan.Period, plan => plan.Schedule.Expected.Tcc)
            .Line("Mean TCP of the draws", plans, plan => plan.Period, plan => plan.MonteCarlo.Tcp.Mean)
            .Line("Mean TCC of the draws", plans, plan => plan.Period, plan => plan.MonteCarlo.Tcc.Mean);
    }

    private static Chart IndexChart(PeriodPlan plan, IndexMap map, string title)
    {
        var schedules = plan.Schedule.Participants;
        string[] labels = [.. schedules.Select(own => $"{own.Participant.Name} (MW)")];
        if (map.Axes is [{ Length: > 1 } across, { Length: > 1 } up])
        {
            return Chart.HeatMap(title, labels[0], labels[1], "Final index", Nodes(across), Nodes(up),
                (column, row) => map.Values[column.Index * up.Length + row.Index]);
        }
        int free = Math.Max(0, Array.FindIndex(map.Axes, axis => axis.Length > 1));
        return new Chart(title, labels[free], "Final index")
            .Line("Final index", map.Axes[free].Zip(map.Values), node => node.First, node => node.Second)
            .Point("Best schedule", schedules[free].Power, plan.Schedule.Index);
    }

    private static IEnumerable<Node> Nodes(double[] axis) => axis.Select((power, index) => new Node(index, power));

    private static Chart Density(string title, string label, OutcomeDistribution outcome) =>
        new Chart(title, label, "Probability")
            .Histogram("Draws that clear", outcome.Points, point => point.Value, point => point.Probability)
            .VerticalLine("Mean", outcome.Mean);

    private static Chart Exceedance(
        string title, string label, (string Name, OutcomeDistribution Of)[] outcomes, double confidence) =>
        outcomes.Aggregate(
            new Chart(title, label, "Probability of more"),
            (chart, each) => chart.Steps(
                each.Name, each.Of.ExceedanceCurve().Prepend((Value: each.Of.Min, Probability: 1)), step => step.Value,
                step => step.Probability))
        .HorizontalLine(PlanningReport.Percent(confidence), confidence);

    private static Chart PricesByBus(PeriodPlan plan, string title, double confidence)
    {
        var (prices, level) = (plan.MonteCarlo.Prices, PlanningReport.Percent(confidence));
        return new Chart(title, "Bus", PriceLabel)
            .Points("With the schedules", prices, bus => bus.Key, bus => plan.Schedule.Clearing.Price(bus.Key))
            .Points("Mean of the draws", prices, bus => bus.Key, bus => bus.Value.Mean)
            .Points($"At least ({level})", prices, bus => bus.Key, bus => bus.Value.Quantile(1 - confidence))
            .Points($"At most ({level})", prices, bus => bus.Key, bus => bus.Value.Quantile(confidence));
    }

    private readonly record struct Node(int Index, double Power)
    {
        public override string ToString() => Invariant($"{Power:G4}");
    }
}
