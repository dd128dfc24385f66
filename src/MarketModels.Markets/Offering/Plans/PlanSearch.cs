using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets;

/// <summary>The best plan that a search found.</summary>
/// <param name="Status">How the search ended.</param>
/// <param name="Offers">By period, if there is a plan.</param>
/// <param name="Profits">Each scenario's profit over all periods.</param>
/// <param name="Objective">The expected profit + the weight × CVaR.</param>
/// <param name="Bound">What no plan can beat, if known.</param>
internal sealed record Plan(
    SolveStatus Status, ChosenOffer[]? Offers = null, double[]? Profits = null, double Objective = 0, double? Bound = null)
{
    public IReadOnlyList<string> Warnings { get; init; } = [];

    public double? Gap =>
        Offers is not null && Bound is { } bound ? (bound - Objective) / Math.Max(1e-9, Math.Abs(Objective)) : null;
}

/// <summary>
/// Finds a study's plan on given staircases, and values it anew from the staircases and the plant's closed form.
/// </summary>
internal sealed class PlanSearch(OfferingInputs inputs, StaircaseTable staircases, Solver solver)
{
    private OfferingStudy Study => inputs.Study;

    private Set<Scenario> Scenarios => Study.Scenarios.Scenarios;

    public Plan Run(double riskWeight, SolveRequest request)
    {
        if (riskWeight == 0 && PriceTakerSearch.Find(inputs, staircases) is { } exact)
            return Valued(
                SolveStatus.Optimal, [.. exact.Select((each, at) => Awarded(each, at + 1))], 0, double.NegativeInfinity);

        // Where periods are independent, the search for one safe step is quicker, and may also accept a tie at its worst.
        bool isIndependent = riskWeight == 0 && inputs.SettlesEachPeriodAlone && inputs.Markets is not null;
        int steps = Study.Producer.PriceSteps ?? 1;
        var oneStep = isIndependent && steps > 0
            ? InParallel.Map(Study.Scenarios.PeriodCount, request.Options.Threads, OneSafeStep)
            : null;
        if (oneStep is not null && steps == 1 && inputs.Reach.BuyCapacity == 0)
            return Valued(SolveStatus.Optimal, oneStep, riskWeight, double.NegativeInfinity);

        var (status, operations, found, bound, warnings) = Study.Producer.Quantity == OfferQuantity.PerScenario
            ? EachScenarioAlone(riskWeight, request)
            : AllTogether(riskWeight, request);
        if (operations is null)
            return oneStep is null ? new(status, Bound: bound) : Valued(status, oneStep, riskWeight, bound);
        ChosenOffer[] offers = [.. operations.Select((period, index) => Awarded(period, index + 1))];
        var plan = Valued(status, offers, riskWeight, bound) with { Warnings = warnings };
        if (plan.Objective < found - 1e-6 * Math.Max(1, plan.Profits!.Max(Math.Abs) * (1 + riskWeight)))
        {
            throw new SolverException(
                $"The plan's model gives {Labels.Number(found)}, but settling its offers gives {Labels.Number(plan.Objective)}.");
        }
        return oneStep is null ? plan : Valued(status, [.. offers.Zip(oneStep, Better)], riskWeight, bound);

        ChosenOffer Better(ChosenOffer curve, ChosenOffer step) =>
            MeanOf(step) > MeanOf(curve) + Ties.Width(MeanOf(curve)) ? step : curve;
    }

    /// <summary>A period's offer, from what is submitted and awarded in each scenario.</summary>
    public static ChosenOffer Chosen(OfferingInputs inputs, Operation[] operations, Award[] awards)
    {
        double[] offered = Array.ConvertAll(operations, each => each.Offer.Ladder.Supply(0) - each.Offer.Ladder.Supply(1));
        var first = Array.Find(operations, each => each.Offer.Steps.Count > 0).Offer?.Ladder;
        double price = first is null ? inputs.PriceTicks.Last
            : first.Selling is [var rung, ..] ? rung.Price
            : 0 - first.Buying[0].Price;
        double? common = inputs.Study.Producer.Quantity == OfferQuantity.DayAhead ? offered[0] : null;
        return new(price, common, offered, awards) { Operations = operations };
    }

    public FrontierPoint? PointOf(double riskWeight, Plan plan) =>
        plan.Profits is { } profits ? new(riskWeight, MeanOf(profits), CvarOf(profits), plan.Status, plan.Gap) : null;

    private double MeanOf(ChosenOffer offer) => Scenarios.Sum(s => s.Probability * offer.Awards[s.Index].Profit);

    private double MeanOf(double[] profits) => Scenarios.Sum(s => s.Probability * profits[s.Index]);

    private double CvarOf(double[] profits) => Risk.Cvar(profits, inputs.ConfidenceLevel, Scenarios.Select(s => s.Probability));

    private double ObjectiveOf(double[] profits, double riskWeight) => MeanOf(profits) + riskWeight * CvarOf(profits);

    private Plan Valued(SolveStatus status, ChosenOffer[] offers, double riskWeight, double? bound)
    {
        double[] profits = [.. Scenarios.Select(s => Study.PeriodHours * offers.Sum(offer => offer.Awards[s.Index].Profit))];
        double objective = ObjectiveOf(profits, riskWeight);
        return new(
            status, offers, profits, objective, bound is { } most ? Ties.Nearest(Math.Max(most, objective), [objective]) : null);
    }

    private ChosenOffer OneSafeStep(int index)
    {
        Position[] positions = [.. Scenarios.Select(s => inputs.PositionAt(s.Index, index + 1))];
        var curves = ProfitCurve.Of(Study, Array.ConvertAll(staircases.In(index + 1), staircase => staircase.Curve), positions);
        var safe = SafeSearch.Find(curves, Study.Producer.Quantity, inputs.PriceTicks, inputs.QuantityTicks);
        var common = safe.Quantity is { } quantity ? StepOf(quantity) : null;
        return safe with { Operations = Array.ConvertAll(safe.Offered, offered => new Operation(common ?? StepOf(offered))) };

        OfferCurve StepOf(double offered) => new(new OfferStep(OrderSide.Sell, safe.Price, offered));
    }

    private Found AllTogether(double riskWeight, SolveRequest request) =>
        Solve(new(inputs, staircases, firstScenario: 0, riskWeight), request);

    // With a quantity for each scenario nothing ties them together, and the objective rises with each one's profit.
    private Found EachScenarioAlone(double riskWeight, SolveRequest request)
    {
        var alone = request with { Progress = null, Options = request.Options with { Threads = 1 } };
        var days = InParallel.Map(Scenarios.Count, request.Options.Threads, index =>
        {
            var day = ScenarioSet.Create([(Scenarios[index].Name, 1)], Study.Scenarios.PeriodCount);
            return Solve(new(inputs, new(day, (_, t) => staircases.In(t)[index]), index, riskWeight: 0), alone);
        });
        var status = days.Select(day => day.Status).MinBy(each => (each != SolveStatus.Infeasible, each == SolveStatus.Optimal));
        double? bound = Array.TrueForAll(days, day => day.Bound is not null)
            ? ObjectiveOf(Array.ConvertAll(days, day => day.Bound!.Value), riskWeight)
            : null;
        return Array.Exists(days, day => day.Operations is null) ? new(status, null, 0, bound, []) : new(
            status, [.. Study.Scenarios.Periods.Select(t => Array.ConvertAll(days, day => day.Operations![t - 1][0]))],
            ObjectiveOf(Array.ConvertAll(days, day => day.Objective), riskWeight), bound,
            [.. days.SelectMany(day => day.Warnings).Take(1)]);
    }

    private Found Solve(PlanModel model, SolveRequest request)
    {
        using var session = solver.Open(model.Model);
        var solution = session.Solve(request);
        return solution.HasValues
            ? new(solution.Status, model.Read(solution), solution.Objective, solution.Bound, solution.Warnings)
            : new(solution.Status, null, 0, solution.Bound, solution.Warnings);
    }

    private ChosenOffer Awarded(Operation[] operations, int period)
    {
        var awards = new Award[operations.Length];
        for (int s = 0; s < awards.Length; s++)
        {
            var trade = staircases.In(period)[s].Clear(operations[s].Offer);
            awards[s] = inputs.AwardOf(s, period, trade.Cleared, trade.Price, operations[s]);
        }
        return Chosen(inputs, operations, awards);
    }

    /// <summary>What a model's solve gave, with the operations by period and then by scenario.</summary>
    private sealed record Found(
        SolveStatus Status, Operation[][]? Operations, double Objective, double? Bound, IReadOnlyList<string> Warnings);
}
