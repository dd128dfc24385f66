using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>Has the solver clear one period's markets with an offer in them, on a session that knows no staircase.</summary>
internal sealed class OfferClearing : IDisposable
{
    private readonly PeriodMarket _market;
    private readonly Order[] _orders;
    private readonly int _bids;
    private readonly Variable _sold;

    /// <summary>Has room for one step that sells, or for all steps of a plan's offers.</summary>
    public OfferClearing(PeriodMarket market, Solver solver, ChosenOffer? plan = null)
    {
        var (markets, producer) = (market.Inputs.Markets!, market.Inputs.Study.Producer);
        _bids = plan?.Operations?.Max(each => each.Offer.Ladder.Buying.Length) ?? 0;
        int offers = Math.Max(1, plan?.Operations?.Max(each => each.Offer.Ladder.Selling.Length) ?? 0);
        (_market, _orders) = (market, [.. Enumerable.Range(0, _bids + offers).Select(index => new Order(
            _bids + offers == 1 ? markets.ProducerName : $"{markets.ProducerName}, step {Labels.Of(index + 1)}",
            index < _bids ? OrderSide.Buy : OrderSide.Sell, producer.Bus, 0, 0) { Source = producer })]);
        Session = new(markets.At(0, market.Period, _orders), solver);
        _sold = Session.Trades.Cleared[_orders[^1].Name];
    }

    public ClearingSession Session { get; }

    /// <summary>
    /// Of the market's optima, one that gives the producer its award. The solver's cost must equal the staircase's. Unless the
    /// solution is optimal, a limit stopped it.
    /// </summary>
    public Solution Reproduce(ChosenOffer offer, int scenario, SolveRequest request)
    {
        var (model, (cleared, price, _), curve) = (Session.Model, offer.Awards[scenario], _market.Staircases[scenario]);
        Submit(offer, scenario);
        model.SetBounds(_sold, cleared, cleared);
        var dispatch = Solve(scenario, request);
        if (dispatch.Status != SolveStatus.Optimal)
            return dispatch;
        double cost = dispatch.Objective - offer.Price * cleared;
        CheckCost(cost, curve.CostAt(cleared));
        if (Math.Abs(offer.Price - dispatch.ReducedCost(_sold) - price) <= Ties.Width(price))
            return dispatch;

        // At a step's end the solver may pick any price down to the next step's. A free trader at the award's price pins it,
        // and any optimal dual goes with any optimal primal.
        model.SetBounds(_sold, double.NegativeInfinity, double.PositiveInfinity);
        model.SetCost(_sold, price);
        var pricing = Solve(scenario, request);
        if (pricing.Status != SolveStatus.Optimal)
            return pricing;
        CheckCost(pricing.Objective - price * cleared, cost);
        model.SetCost(_sold, offer.Price);
        model.SetBounds(_sold, 0, offer.Offered[scenario]);
        var both = new Outcome(SolveStatus.Optimal, [.. dispatch.ColumnValues], [.. pricing.RowDuals]);
        return Solution.Of(model.Store, model.Problem, both, dispatch.Solver, dispatch.Elapsed + pricing.Elapsed);

        void CheckCost(double found, double expected)
        {
            double scale =
                Math.Max(Math.Max(1, Math.Abs(price * cleared)), Math.Max(Math.Abs(expected), Math.Abs(curve.CostAtZero)));
            if (Math.Abs(found - expected) > 1e-7 * scale)
            {
                throw Failure(
                    scenario,
                    $"the price curve gives a cost of {Labels.Number(expected)} at {Labels.Number(cleared)} MW " +
                    $"and a price of {Labels.Number(price)}, but clearing gives {Labels.Number(found)}");
            }
        }
    }

    /// <summary>An ordinary clearing of an offer, in which the solver breaks any tie.</summary>
    public (Solution Solution, Award Award) Replay(ChosenOffer offer, int scenario, SolveRequest request)
    {
        var orders = Submit(offer, scenario);
        var solution = Solve(scenario, request);
        if (solution.Status != SolveStatus.Optimal)
            return (solution, default);
        double cleared = 0, price = orders[^1].Price - solution.ReducedCost(_sold);
        foreach (var order in orders)
            cleared += order.Direction * Math.Clamp(solution.Value(Session.Trades.Cleared[order.Name]), 0, order.Quantity);
        return (solution,
            _market.Inputs.AwardOf(scenario, _market.Period, cleared, price, offer.Operations?[scenario] ?? default));
    }

    public void Dispose() => Session.Dispose();

    private Order[] Submit(ChosenOffer offer, int scenario)
    {
        Order[] orders = [.. _orders];
        if (offer.Operations?[scenario].Offer is not { } curve)
        {
            orders[0] = orders[0] with { Price = offer.Price, Quantity = offer.Offered[scenario] };
        }
        else
        {
            int first = _bids - curve.Ladder.Buying.Length;
            foreach (var (index, step) in curve.Steps.Index())
                orders[first + index] = orders[first + index] with { Price = step.Price, Quantity = step.Quantity };
        }
        Session.Update(_market.Inputs.Markets!.At(scenario, _market.Period, orders));
        return orders;
    }

    private Solution Solve(int scenario, SolveRequest request) =>
        Session.Solve(request) is var solution && solution.Status is SolveStatus.Infeasible or SolveStatus.Unbounded
            ? throw Failure(scenario, $"the market has a price curve, but clearing the offer gives: {solution}")
            : solution;

    private SolverException Failure(int scenario, string cause) =>
        new($"In period {_market.Period} of scenario '{_market.Inputs.Study.Scenarios.Scenarios[scenario]}', {cause}.");
}
