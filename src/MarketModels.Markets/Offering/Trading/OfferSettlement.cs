using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>Settles given offers on a study's scenarios, each period by period as it unfolds.</summary>
internal static class OfferSettlement
{
    public static OfferingResult Solve(OfferingStudy study, GivenOffers bid, Solver solver, SolveRequest request)
    {
        var inputs =
            new OfferingInputs(study with { Producer = study.Producer with { PriceSteps = study.Producer.PriceSteps ?? 1 } });
        bid.Check(inputs);
        var serial = request with { Options = request.Options with { Threads = 1 } };
        var (staircases, failure) = study.Staircases is { } given
            ? (given, null)
            : PlanSolver.Trace(inputs, inputs.Reach, solver, serial, request.Options.Threads, null);
        if (staircases is null)
            return new(inputs, [failure!], solver, serial);
        var (offers, fault) = Run(inputs, staircases, bid);
        var plan = new Plan(SolveStatus.Optimal, offers);
        PeriodResult[] periods = offers is null ? [new(SolveStatus.Infeasible, null, fault)] : InParallel.Map(
            offers.Length, request.Options.Threads,
            index => PlanSolver.Judge(inputs, staircases.In(index + 1), index + 1, plan, solver, serial));
        return new(inputs, periods, solver, serial);
    }

    /// <summary>What becomes of each period's offer, or else why the plant cannot deliver.</summary>
    public static (ChosenOffer[]? Offers, string? Fault) Run(
        OfferingInputs inputs, StaircaseTable staircases, GivenOffers bid)
    {
        var (study, store) = (inputs.Study, inputs.Study.Producer.Storage);
        var rule = store is null ? null : new StoreRule(store, study.PeriodHours, bid.Offers.Length);
        double[] levels = [.. study.Scenarios.Scenarios.Select(_ => store?.Initial ?? 0)];
        var settled = new ChosenOffer[bid.Offers.Length];
        foreach (int t in study.Scenarios.Periods)
        {
            var (offer, operations, awards) = (bid.Offers[t - 1], new Operation[levels.Length], new Award[levels.Length]);
            for (int s = 0; s < levels.Length; s++)
            {
                var (trade, position) = (staircases.In(t)[s].Clear(offer), inputs.PositionAt(s, t));
                (operations[s], awards[s]) = Outcome(trade.Cleared);

                // In a tie the market may take any amount, and the worst counts. It lies at an end or at a kink of the income.
                if (trade.Tied != 0 && position.MayDeviate)
                {
                    double from = trade.Cleared - operations[s].Stored, to = from + trade.Tied, stored = operations[s].Stored;
                    (operations[s], awards[s]) = position.Corners(Math.Min(from, to), Math.Max(from, to))
                        .Select(corner => Outcome(corner.Cleared + stored)).MinBy(outcome => outcome.Award.Profit);
                }
                levels[s] = operations[s].Level;
                if (!position.MayDeviate && Undelivered(position, trade.Cleared, operations[s].Stored) is { } fault)
                    return (null, $"In {StaircaseTable.Where(study.Scenarios.Scenarios[s], t)}, {fault}");

                (Operation Operation, Award Award) Outcome(double cleared)
                {
                    var (stored, level) = rule?.Run(t, levels[s], cleared, position, bid.Expected?[t - 1]) ?? (0, 0);
                    var operation = new Operation(offer, stored, level);
                    return (operation, inputs.AwardOf(s, t, cleared, trade.Price, operation));
                }
            }
            settled[t - 1] = PlanSearch.Chosen(inputs, operations, awards);
        }
        return (settled, null);
    }

    private static string? Undelivered(Position position, double cleared, double stored)
    {
        var plant = position.Balance(cleared - stored);
        double surplus = plant.DownRegulation - plant.UpRegulation;
        return Math.Abs(surplus) <= 1e-5 * Math.Max(1, Math.Abs(cleared))
            ? null
            : $"{Labels.Number(cleared)} MW clear, which leaves the plant {Labels.Number(Math.Round(Math.Abs(surplus), 6))} MW " +
                $"{(surplus > 0 ? "over" : "short")}. Without regulating prices no deviation can be settled.";
    }
}
