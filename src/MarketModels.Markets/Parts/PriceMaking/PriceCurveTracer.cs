using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>How far to trace a market's price curve.</summary>
/// <param name="Capacity">The most that is sold.</param>
/// <param name="BuyCapacity">The most that is bought.</param>
/// <param name="Floor">Sales are followed down to this price.</param>
/// <param name="Cap">Purchases are followed up to this price.</param>
internal readonly record struct Reach(
    double Capacity, double BuyCapacity, double Floor = double.NegativeInfinity, double Cap = double.PositiveInfinity)
{
    /// <summary>The empty orders along which a market is traced. They must end its list.</summary>
    public Order[] Probes(string name, int bus) =>
        BuyCapacity > 0 ? [Order.Buy($"{name}, bid", bus, 0, 0), Order.Sell(name, bus, 0, 0)] : [Order.Sell(name, bus, 0, 0)];
}

/// <summary>Finds the price curves of one market after another, on a session that stays warm while they have one shape.</summary>
internal sealed class PriceCurveTracer(Solver solver, Reach reach) : IDisposable
{
    private ClearingSession? _session;
    private ParametricLp? _parametric;

    /// <summary>The curve, or the status that says why the market has none.</summary>
    /// <param name="market">The market with the reach's probes.</param>
    /// <param name="request">The settings and the clock.</param>
    /// <param name="hasSameShape">Whether the caller knows that only quantities, prices and loads differ from the last.</param>
    public (SolveStatus Status, PriceCurve? Curve) Trace(DayAheadMarket market, SolveRequest request, bool hasSameShape = true)
    {
        if (_session is null || !(hasSameShape || Fits(_session, market)))
        {
            _session?.Dispose();
            _session = new(market, solver);
            _parametric = new(_session.Model.Problem);
        }
        _session.Update(market);
        while (true)
        {
            var start = _session.Solve(request);
            if (start.Status != SolveStatus.Optimal)
                return (start.Status, null);
            int last = market.Orders.Count - 1;
            if (Follow(start, last, reach.Capacity, reach.Floor) is not { } selling)
                continue;
            if (reach.BuyCapacity == 0)
                return (start.Status, selling);
            if (Follow(start, last - 1, reach.BuyCapacity, -reach.Cap) is { } buying)
                return (start.Status, selling with { Buying = buying });
        }
    }

    /// <summary>Why a market has no curve, unless a limit stopped its clearing.</summary>
    public static string? Explain(SolveStatus status, DayAheadMarket market, string where, Solver solver, SolveRequest request)
    {
        if (status is not (SolveStatus.Infeasible or SolveStatus.Unbounded))
            return null;
        string? reason = ClearingSession.Clear(market, solver, new(), request).Explanation;
        return $"In {where} the market cannot clear without the producer. {reason}".TrimEnd();
    }

    public void Dispose() => _session?.Dispose();

    private static bool Fits(ClearingSession session, DayAheadMarket market) =>
        session.Trades.Market.Network is var network && session.Trades.CanUpdateTo(market)
        && network.Grid.BaseMva == market.Grid.BaseMva && network.Lines.SequenceEqual(market.Network.Lines)
        && network.DcLines.SequenceEqual(market.Network.DcLines)
        && network.Buses.Select(bus => bus.Number).SequenceEqual(market.Network.Buses.Select(bus => bus.Number));

    // Null if a line's limit had to be added. Flows are linear between corners, so a line that holds at each holds all along.
    private PriceCurve? Follow(Solution start, int order, double capacity, double floor)
    {
        var (grid, probe) = (_session!.Grid, _session.Trades.Cleared.At(order));
        double lowest = floor - (double.IsFinite(floor) ? Ties.Margin(floor) : 0), margin = Ties.Margin(capacity);
        int[]? overloaded = null;
        var steps = _parametric!.Trace(start, probe.Column, capacity + 2 * margin, (values, slope) =>
            (overloaded = grid.Overloaded(values)) is null && -slope >= lowest);
        if (overloaded is not null)
        {
            grid.Watch(overloaded);
            return null;
        }
        double beyond = steps is [.., var last] && last.End > capacity + margin ? 0 - last.Slope : double.NegativeInfinity;
        var within = new PriceStep[steps.FindIndex(step => step.End >= capacity) is >= 0 and var end ? end + 1 : steps.Count];
        for (int i = 0; i < within.Length; i++)
            within[i] = new(Math.Min(steps[i].End, capacity), 0 - steps[i].Slope);
        return new(within, start.Objective, 0 - start.ReducedCost(probe), beyond) { Floor = lowest };
    }
}
