using MarketModels.Modeling;
using static System.FormattableString;

namespace MarketModels.Markets;

/// <summary>Holds a cleared dispatch against the AC power flow, and tightens line limits until the two agree.</summary>
internal static class AcFit
{
    private const int MaxRounds = 25;

    // Each round aims this far inside the rating, or it would only ever approach it.
    private const double Aim = 1 - 1e-4;

    /// <summary>
    /// Solves and, if the rules say so, tightens and solves again. Where the flows cannot be made to fit, it gives the first
    /// result and the reason. <paramref name="read"/> gives a result's status and its periods, one for each grid.
    /// </summary>
    public static (T Result, string? Failure) Run<T>(
        MarketRules rules, IEnumerable<LazyGrid> grids, Func<T> solve,
        Func<T, (SolveStatus Status, IReadOnlyList<ClearingResult> Periods)> read)
    {
        T first = solve(), latest = first;
        if (rules.AcCheck != AcCheck.Tighten || read(first).Periods.Count == 0)
            return (first, null);
        for (int round = 0; ; round++)
        {
            var (status, periods) = read(latest);
            if (periods.Count > 0 && periods.All(period => period.FitsAc == true))
                return (latest, null);
            string? reason =
                status == SolveStatus.Infeasible ? "the market does not clear with lower limits"
                : status != SolveStatus.Optimal ? $"the solver stopped ({status})"
                : periods.Any(period => !period.PowerFlow!.Converged) ? "the power flow has no solution to go by"
                : round == MaxRounds ? Invariant($"lines are still overloaded after {MaxRounds} rounds")
                : periods.Zip(grids, Tighten).Sum() == 0 ? "the overloaded lines carry no traded power that could be cut"
                : null;
            if (reason is not null)
                return (first, $"The AC flows do not fit: {reason}. The result is that of the limits as given.");
            latest = solve();
        }
    }

    /// <summary>
    /// The power flow of a dispatch. All that is consumed at a bus has the power factor of the bus's own load, and what is
    /// sold by other than a generator has a power factor of 1.
    /// </summary>
    public static PowerFlowResult PowerFlowOf(Topology network, BusPrice[] buses, MarketAward[] awards, DcLineFlow[] dcLines)
    {
        var bought = awards.Where(award => award.Side == OrderSide.Buy).ToLookup(award => award.Bus, award => award.Cleared);
        var units = awards.Where(award => award.Generator is not null).ToDictionary(award => award.Generator!.Number);
        var grid = network.Grid.With(
            buses: network.Grid.Buses.Select(bus => network.Has(bus.Number) ? Loaded(buses[network.IndexOf(bus.Number)]) : bus),
            generators: network.Grid.Generators.Select(unit => units.TryGetValue(unit.Number, out var award)
                ? unit with { Output = award.Cleared, InService = !award.IsOff }
                : unit));
        return PowerFlow.Solve(grid, new()
        {
            DcFlows = dcLines.ToDictionary(line => line.DcLine.Number, line => line.Flow),
            Injections = awards.Where(award => award is { Side: OrderSide.Sell, Generator: null }).GroupBy(award => award.Bus)
                .ToDictionary(group => group.Key, group => group.Sum(award => award.Cleared)),
        });

        Bus Loaded(BusPrice cleared)
        {
            var (bus, load) = (cleared.Bus, cleared.Load - cleared.Bus.ShuntConductance + bought[cleared.Bus.Number].Sum());
            return bus with { Load = load, ReactiveLoad = bus.ReactiveLoad * (bus.Load > 0 ? load / bus.Load : 1) };
        }
    }

    /// <summary>What is wrong in a power flow, a sentence each.</summary>
    public static IEnumerable<string> Findings(PowerFlowResult? flow)
    {
        if (flow is { Converged: false })
            yield return $"The AC check failed: {flow.Failure}";
        if (flow is not { Converged: true })
            yield break;
        if (flow.Doubt is { } doubt)
            yield return doubt;
        if (flow.Overloads.Select(line => Invariant($"{line.Line} at {100 * line.Loading:F2}%")).ToList() is [_, ..] lines)
            yield return $"The AC flow overloads {Prose.List(lines)}.";
        if (flow.VoltageViolations is [_, ..] buses)
            yield return $"The AC voltage is outside its limits at {Prose.List(buses.Select(bus => bus.Bus))}.";
        if (flow.Generators.Where(unit => unit.Output > unit.Generator.MaxOutput + 1e-4).ToList() is [_, ..] units)
            yield return $"The AC losses take {Prose.List(units.Select(unit => unit.Generator))} above the highest output.";
    }

    // A Newton step on the apparent power as a function of the active, held back where reactive power dominates.
    private static int Tighten(ClearingResult period, LazyGrid grid)
    {
        var overloads = period.PowerFlow!.Overloads.ToDictionary(flow => flow.Line.Number);
        int tightened = 0;
        foreach (var (index, cleared) in period.Lines.Index())
        {
            if (!overloads.TryGetValue(cleared.Line.Number, out var flow) || Math.Abs(cleared.Flow) < 1e-6)
                continue;
            double slope = Math.Max(Math.Max(Math.Abs(flow.FromActive), Math.Abs(flow.ToActive)) / flow.ApparentPower, 0.3);
            grid.Tighten(index, Math.Max(0, Math.Abs(cleared.Flow) - (flow.ApparentPower - Aim * flow.Line.Rating) / slope));
            tightened++;
        }
        return tightened;
    }
}
