using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>How one period's solve ended.</summary>
internal sealed record PeriodResult(SolveStatus Status, PeriodOffer? Offer = null, string? Explanation = null);

/// <summary>Solves one period, and judges the offer. All but the kkt method's offer comes from the price staircases.</summary>
internal static class PeriodSolver
{
    public static PeriodResult Solve(OfferingInputs inputs, int period, Solver solver, SolveRequest request)
    {
        var (study, producer) = (inputs.Study, inputs.Study.Producer);
        var (staircases, failure) = Trace(inputs, inputs.Reach, period, solver, request);
        if (failure is not null)
            return failure;

        Position[] positions = [.. study.Scenarios.Scenarios.Select(scenario => inputs.PositionAt(scenario.Index, period))];
        var curves = ProfitCurve.Of(study, staircases, positions);
        var market = new PeriodMarket(inputs, period, Array.ConvertAll(curves, curve => curve.Staircase));
        var (dayAhead, perScenario) = (OneQuantity(curves, producer.PriceCap), QuantityPerScenario(curves, producer.PriceCap));
        var (status, best) = (SolveStatus.Optimal, producer.Quantity == OfferQuantity.DayAhead ? dayAhead : perScenario);
        if (study.Method == OfferingMethod.Kkt)
        {
            (status, var found) = KktMethod.Solve(inputs, period, solver, request);
            if (found is null)
                return new(status);

            // What remains is quick beside the search, and a search that was stopped still gives its best offer.
            (best, request) = (found, new(request.Options with { TimeLimit = null }));
        }

        var safe = SafeSearch.Find(curves, producer.Quantity, inputs.PriceTicks, inputs.QuantityTicks);
        using var clearing = new OfferClearing(market, solver);
        var totals = new MarketTotals(clearing.Session.Trades.Market);
        foreach (var scenario in study.Scenarios.Scenarios)
        {
            var solution = clearing.Reproduce(best, scenario.Index, request);
            if (solution.Status != SolveStatus.Optimal)
                return new(solution.Status);
            totals.Add(scenario.Probability, clearing.Session, solution);
        }
        var replayed = safe with { Awards = new Award[curves.Length] };
        for (int s = 0; s < curves.Length; s++)
        {
            (var cleared, replayed.Awards[s]) = clearing.Replay(safe, s, request);
            if (cleared.Status != SolveStatus.Optimal)
                return new(cleared.Status);
        }

        // Profits that are equal but for rounding are given as equal, so that their order holds exactly.
        double replayedProfit = Ties.Nearest(market.ProfitOf(replayed), [market.ProfitOf(best)]);
        return new(status, new PeriodOffer(
            market, best, new(market, safe, Ties.Nearest(market.ProfitOf(safe), [replayedProfit])),
            new(market, replayed, replayedProfit), new(market, Competitive(market, curves)),
            totals.ToMeans(inputs.Markets!.ProducerName), Math.Max(0, market.ProfitOf(perScenario) - market.ProfitOf(dayAhead))));
    }

    /// <summary>Each scenario's price curve, or else why one has none.</summary>
    public static (PriceCurve[] Curves, PeriodResult? Failure) Trace(
        OfferingInputs inputs, Reach reach, int period, Solver solver, SolveRequest request)
    {
        if (request.Stop is { } stop)
            return ([], new(stop));
        var (markets, curves) = (inputs.Markets!, new PriceCurve[inputs.Study.Scenarios.Count]);
        var probes = reach.Probes(markets.ProducerName, inputs.Study.Producer.Bus);
        using var tracer = new PriceCurveTracer(solver, reach);
        foreach (var scenario in inputs.Study.Scenarios.Scenarios)
        {
            var (status, curve) = tracer.Trace(markets.At(scenario.Index, period, probes), request);
            if (curve is null)
            {
                return ([], new(status, null, PriceCurveTracer.Explain(
                    status, markets.At(scenario.Index, period), StaircaseTable.Where(scenario, period), solver, request)));
            }
            curves[scenario.Index] = curve;
        }
        return (curves, null);
    }

    private static ChosenOffer OneQuantity(ProfitCurve[] curves, double cap)
    {
        var (price, quantity) = OfferSearch.Find(curves, cap);
        return ChosenOffer.Of(price, quantity, Array.ConvertAll(curves, curve => curve.Clear(price, quantity)));
    }

    // Any price that lets every scenario's best quantity clear earns the same; this is the highest.
    private static ChosenOffer QuantityPerScenario(ProfitCurve[] curves, double cap)
    {
        var awards = Array.ConvertAll(curves, curve => curve.Best());
        return ChosenOffer.Of(awards.Min(award => award.Cleared > 0 ? Math.Min(award.Price, cap) : cap), null, awards);
    }

    private static ChosenOffer Competitive(PeriodMarket market, ProfitCurve[] curves)
    {
        var (price, quantity) = market.CompetitiveOffer();
        return ChosenOffer.Of(price, quantity, Array.ConvertAll(
            curves, curve => curve.Clear(Ties.Nearest(price, curve.Prices), Ties.Nearest(quantity, curve.Points))));
    }
}
