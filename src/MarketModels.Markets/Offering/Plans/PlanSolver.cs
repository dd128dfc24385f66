using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>Solves a study that has one plan: it traces the staircases, searches, and replays the plan's offers.</summary>
internal static class PlanSolver
{
    private const double TracingShare = 0.3, SearchShare = 0.5;

    public static OfferingResult Solve(OfferingInputs inputs, Solver solver, SolveRequest request, IProgress<double>? progress)
    {
        var (study, threads) = (inputs.Study, request.Options.Threads ?? Environment.ProcessorCount);
        var serial = request with { Options = request.Options with { Threads = 1 } };
        var (staircases, failure) = study.Staircases is { } given
            ? (given, null)
            : Trace(inputs, inputs.Reach, solver, serial, threads, Stage(0, TracingShare));
        if (staircases is null)
            return new(inputs, [failure!], solver, serial);

        var search = new PlanSearch(inputs, staircases, solver);
        var gap = progress is null
            ? null
            : new GapProgress(Stage(TracingShare, SearchShare)!, request.Options.GivenGap ?? BranchAndPrice.DefaultGap);
        var plan =
            search.Run(inputs.RiskWeight, request with { Progress = gap, Options = request.Options with { Threads = threads } });
        plan = SteadyPrices.Of(inputs, staircases, plan);
        if (plan.Offers is not { } offers)
            return new(inputs, [new(plan.Status, null, Explain(plan.Status, inputs))], solver, serial, (search, plan));

        // What remains is quick beside the search, and a search that was stopped still gives its best plan.
        var unlimited = new SolveRequest(serial.Options with { TimeLimit = null });
        var periods = InParallel.Map(
            offers.Length, threads, index => Judge(inputs, staircases.In(index + 1), index + 1, plan, solver, unlimited),
            Stage(TracingShare + SearchShare, 1 - TracingShare - SearchShare));
        return new(inputs, periods, solver, serial, (search, plan));

        IProgress<double>? Stage(double from, double length) =>
            progress is null ? null : new StageProgress(progress, from, length);
    }

    /// <summary>All staircases, or else the first period that has none.</summary>
    public static (StaircaseTable? Staircases, PeriodResult? Failure) Trace(
        OfferingInputs inputs, Reach reach, Solver solver, SolveRequest request, int? threads, IProgress<double>? progress)
    {
        var scenarios = inputs.Study.Scenarios;
        var periods = InParallel.Map(
            scenarios.PeriodCount, threads, index => PeriodSolver.Trace(inputs, reach, index + 1, solver, request), progress);
        var failures = periods.Select(period => period.Failure).OfType<PeriodResult>();
        if (failures.OrderBy(failure => failure.Explanation is null).FirstOrDefault() is { } first)
            return (null, first);
        Staircase[][] staircases = [.. periods.Select(period => Array.ConvertAll(period.Curves, curve => new Staircase(curve)))];
        return (new(scenarios, staircases), null);
    }

    public static string? Explain(SolveStatus status, OfferingInputs inputs) => status switch
    {
        SolveStatus.Infeasible when inputs.Study.Regulating == RegulatingPrices.None =>
            "Without regulating prices no deviation is allowed, and no offer lets the plant deliver exactly what clears in " +
            "every scenario" + (inputs.Study.Producer.Storage is null ? "" : " and bring its store to the final level") +
            ". Give regulating prices, let it curtail, or raise buyCapacity.",
        SolveStatus.Infeasible => "No offer meets the constraints of the study's own parts.",
        SolveStatus.Unbounded => "One of the study's own parts earns without limit.",
        _ => null,
    };

    public static PeriodResult Judge(
        OfferingInputs inputs, Staircase[] staircases, int period, Plan whole, Solver solver, SolveRequest request)
    {
        var plan = whole.Offers![period - 1];
        var market = new PeriodMarket(inputs, period, Array.ConvertAll(staircases, staircase => staircase.Curve));
        var (replayed, means) = (plan, new MeanMarket([], [], []));
        if (inputs.Markets is not null)
        {
            replayed = plan with { Awards = new Award[staircases.Length] };
            using var clearing = new OfferClearing(market, solver, plan);
            var totals = new MarketTotals(clearing.Session.Trades.Market);
            foreach (var scenario in inputs.Study.Scenarios.Scenarios)
            {
                (var solution, replayed.Awards[scenario.Index]) = clearing.Replay(plan, scenario.Index, request);
                if (solution.Status != SolveStatus.Optimal)
                    return new(solution.Status);
                totals.Add(scenario.Probability, clearing.Session, solution);
            }
            means = totals.ToMeans(inputs.Markets.ProducerName);
        }
        double profit = market.ProfitOf(plan);
        return new(whole.Status, new PeriodOffer(
            market, plan, new(market, plan), new(market, replayed, Ties.Nearest(market.ProfitOf(replayed), [profit])),
            new(market, Competitive(market, staircases), inputs.SettlesEachPeriodAlone ? null : double.NaN), means, double.NaN));
    }

    // As in a study without a plan, the market takes a competitive offer before rivals at the same price.
    private static ChosenOffer Competitive(PeriodMarket market, Staircase[] staircases)
    {
        var (price, quantity) = market.CompetitiveOffer();
        Rung[] rungs = quantity > 0 ? [new(price, quantity)] : [];
        return ChosenOffer.Of(price, quantity, [.. staircases.Select((staircase, s) =>
        {
            var (cleared, paid, tied) = staircase.Side(0).Meet(rungs, favoured: true);
            if (cleared + tied == 0)
                paid = staircase.Curve.PriceWithoutTrade;
            var least = market.Inputs.AwardOf(s, market.Period, cleared, paid, default);
            var most = market.Inputs.AwardOf(s, market.Period, cleared + tied, paid, default);
            return most.Beats(least) ? most : least;
        })]);
    }

    private sealed class StageProgress(IProgress<double> whole, double from, double length) : IProgress<double>
    {
        public void Report(double value) => whole.Report(from + length * value);
    }

    // The gap falls from about 1 to the target, and each tenfold fall counts the same.
    private sealed class GapProgress(IProgress<double> stage, double target) : IProgress<SolveProgress>
    {
        private double _done;

        public void Report(SolveProgress value)
        {
            if (value is not { Objective: { } objective, Bound: { } bound })
                return;
            double gap = Math.Abs(bound - objective) / Math.Max(1e-9, Math.Abs(objective));
            double done = Math.Clamp(Math.Log(Math.Max(gap, 1e-12)) / Math.Log(Math.Clamp(target, 1e-9, 0.5)), 0, 1);
            if (done > _done)
                stage.Report(_done = done);
        }
    }
}
