namespace MarketModels.Modeling;

/// <summary>
/// Gives any bilevel model a plan and a bound. It shrinks the markets that have one price, finds a plan by a penalty path, bounds
/// it by price maps, and only then searches. It stops as soon as the gap is met. Each step's work is counted, and never timed.
/// </summary>
internal sealed class GeneralMethod
{
    // A KKT form with so few pairs is searched sooner than the other steps are set up.
    private const int FewPairs = 80;

    // Below so many pairs, a back end's cuts beat branch and price on a leader's integers.
    private const int PairsForCuts = 2000;

    // A relaxation that is not exact needs no finer gap than this. One that is leaves a little of the gap for rounding.
    private const double GapOfBound = 1e-3, ShareOfGap = 0.9;

    private static readonly PathSettings QuickPath = new(First: 0.3, Growth: 2.5, MostTurns: 2, LeadersShare: 0.2);

    // Paths end up to some per cent apart, and several short ones do better than one long one.
    private static readonly PathSettings[] CarefulPaths =
    [
        new(0.1, 1.3, 4, 0.2), new(0.3, 1.5, 3, 0.05), new(0.1, 1.6, 3, 0.6), new(1, 1.2, 3, 0.1), new(0.05, 1.15, 4, 0.35),
    ];

    private readonly BilevelRun _run;
    private readonly BestPlan _best;
    private readonly BilevelSolution? _onStaircases;

    // The model that the steps work on, which may be a shrunk one, and the best point of its KKT form.
    private BilevelRun _working;
    private ShrunkGame? _shrunk;
    private double[]? _point;
    private BilevelRoute _route = BilevelRoute.PenaltyPath;

    private GeneralMethod(BilevelRun run, BilevelSolution? onStaircases) =>
        (_run, _working, _best, _onStaircases) = (run, run, new(run), onStaircases);

    private bool IsOver => _best.IsProven || _run.Request.Stop is not null;

    /// <param name="run">The solve.</param>
    /// <param name="onStaircases">What branch and price had when its budget was spent, if the model has its form.</param>
    /// <param name="takesEveryStep">Whether a small model goes through the steps too.</param>
    public static BilevelSolution Solve(BilevelRun run, BilevelSolution? onStaircases, bool takesEveryStep = false) =>
        run.BeganStopped || (!takesEveryStep && onStaircases is null && PairCount(run) <= FewPairs && WhyNoSearch(run) is null)
            ? KktRoute.Solve(run, Complementarity.Sos1)
            : new GeneralMethod(run, onStaircases).Run();

    // Each column has up to two pairs and each row one, which is near enough without deriving them.
    private static int PairCount(BilevelRun run) => run.Model.Followers.Sum(
        follower => 2 * follower.Variables.Count() + follower.Constraints.Count());

    private static InputException? WhyNoSearch(BilevelRun run) => LeaderProducts.WhyUnsolvable(run.Kkt.Model, run.Solver);

    private BilevelSolution Run()
    {
        if (_onStaircases is not null)
            _best.Take(_onStaircases);
        if (_run.Model.Leader.Problem.Start.Count > 0)
            Offer(LeaderStart.Complete(_run.Kkt, _run.Solver, _run.Request));

        var markets = Attempt(() => new LeaderMarkets(_run));
        if (markets is not null && (_shrunk = ShrunkGame.Of(_run, markets)) is not null)
        {
            _run.Request.Log("No line can bind, so each market is solved as one row.");
            (_working, _point) = (_shrunk.Run, null);
            markets = Attempt(() => new LeaderMarkets(_working));
        }

        var plans = new KktPlans(_working);
        Follow(plans, QuickPath);
        if (double.IsInfinity(_best.Cost))
            Offer(new DecisionSearch(_working, plans).AnyPlan());

        // Maps that are exact, or already traced, may spare the paths. Where they cost much and only bound, a plan comes first.
        bool mapsComeFirst = markets is { SharePrices: false } or { HaveOnePriceEach: true };
        if (markets is not null && mapsComeFirst)
            SolveOnMaps(markets, plans);
        Array.ForEach(CarefulPaths, settings => Follow(plans, settings));
        if (markets is not null && !mapsComeFirst)
            SolveOnMaps(markets, plans);
        return IsOver ? _best.Finish(_run.Request.Stop ?? SolveStatus.Optimal, _route) : Search(plans);
    }

    private void Offer(double[]? point)
    {
        if (point is null)
            return;
        var (shrunk, problem) = (_shrunk, _working.Kkt.Model.Problem);
        _point = _point is null || problem.CostAt(point) < problem.CostAt(_point) ? point : _point;
        _best.Offer(
            problem.ObjectiveAt(point), () => shrunk?.Certify(point) ?? _run.Certify(new(SolveStatus.Optimal, point), _route));
    }

    private void Follow(KktPlans plans, PathSettings settings)
    {
        if (IsOver)
            return;
        Offer(plans.Follow(settings));
        _best.Limit(_best.Sign * plans.Bound);
        Log("A penalty path");
    }

    private void SolveOnMaps(LeaderMarkets markets, KktPlans plans)
    {
        if (IsOver || Attempt(() => markets.CompleteMaps() ? markets : null) is null)
            return;
        Log("Mapping the prices");
        double gap = _run.Request.Options.Gap;
        var request = _run.Request with
        {
            Options = _run.Request.Options with { Gap = markets.SharePrices ? Math.Max(gap, GapOfBound) : ShareOfGap * gap },
            Progress = new Relay<SolveProgress>(step => _best.Report(step with { Objective = null })),
        };
        var outcome = Attempt(() =>
            CapacitySearch.For(markets)?.Run(_run.Solver, _best.Cost, request)
                ?? MapSearch.Run(markets, _run.Solver, _best.Cost, request));
        _best.Limit(outcome?.BoundOn(markets.Leader.Problem));
        Log("The relaxation on the maps");
        if (outcome?.Values is { } relaxed && !_best.IsProven && markets.Answer(relaxed) is { } answers)
            Offer(plans.Complete(answers[.._working.Model.Leader.Problem.ColumnCount]));
        _route = markets.HaveOnePriceEach ? BilevelRoute.Staircases : BilevelRoute.PriceMaps;
        if (_best.IsProven)
            _run.Obstacles.Clear();
        Log("Its plan");
    }

    private BilevelSolution Search(KktPlans plans)
    {
        if (WhyNoSearch(_working) is { } refusal)
        {
            Offer(new DecisionSearch(_working, plans).Improve(_point ?? throw refusal));
            _run.Obstacles.Add($"In {refusal.Place}, {refusal.Cause}");
            _run.Warnings.Add($"The plan is checked, but nothing proves it the best. In {refusal.Place}, {refusal.Cause}");
            return _best.Finish(_run.Request.Stop ?? SolveStatus.SearchLimit, _route);
        }

        // The search may stop once its plan is near enough to a bound that it does not know.
        using var enough = CancellationTokenSource.CreateLinkedTokenSource(_run.Request.Cancellation);
        var request = _run.Request with
        {
            Cancellation = enough.Token,
            Progress = new Relay<SolveProgress>(step =>
            {
                _best.Report(step);
                if (step.Objective is { } objective && _best.Closes(_best.Sign * objective + Ties.Margin(objective)))
                    enough.Cancel();
            }),
        };
        bool suitsCuts = PairCount(_run) <= PairsForCuts && _run.Model.Leader.Problem.IntegerCount > 0;
        if (_onStaircases is not null && !suitsCuts
            && StaircaseRoute.TrySolve(new(_run.Solver, _run.Model, request), hasBudget: false) is { } found)
        {
            _best.Take(found);
            return Finish(found.Status, BilevelRoute.Staircases);
        }

        var problem = _working.Kkt.Model.Problem;
        problem.StartFrom(_point ?? []);
        var outcome = KktRoute.Search(_working.Kkt, _run.Solver, Complementarity.Sos1, request);
        if (outcome.Status == SolveStatus.Unbounded)
        {
            _run.Warnings.Add(UnboundedRay.Explain(_run));
            return _run.Certify(outcome, KktRoute.RouteOf(_run));
        }
        Offer(outcome.Values);
        _best.Limit(outcome.BoundOn(problem));
        return Finish(outcome.Status, KktRoute.RouteOf(_working));
    }

    private BilevelSolution Finish(SolveStatus status, BilevelRoute route)
    {
        if (status is SolveStatus.Optimal or SolveStatus.Infeasible && double.IsFinite(_best.Cost)
            && (status == SolveStatus.Infeasible || _best.HasRefutedLastBound))
        {
            throw KktRoute.RuledOut(_run.Solver, _best.Sign * _best.Cost);
        }
        return _best.Finish(status == SolveStatus.Cancelled ? _run.Request.Stop ?? SolveStatus.SearchLimit : status, route);
    }

    // A step that does not fit the model, or fails, is left out. A failure also leaves a warning.
    private T? Attempt<T>(Func<T?> step)
        where T : class
    {
        try
        {
            return step();
        }
        catch (RouteRefusedException refusal)
        {
            _run.Obstacles.Add($"Its prices were not mapped: {refusal.Message}");
        }
        catch (SolverException failure)
        {
            _run.Obstacles.Add($"Its prices were not mapped: {failure.Message}");
            _run.Warnings.Add($"The price maps failed, so the solve went on without them: {failure.Message}");
        }
        _run.Request.Log(_run.Obstacles[^1]);
        return null;
    }

    private void Log(string step) => _run.Request.Log(
        $"{step}, after {Labels.Number(Math.Round(_run.Request.Elapsed.TotalSeconds, 1))} s: " +
        $"plan {Labels.Number(_best.Sign * _best.Cost)}, bound {Labels.Number(_best.Sign * _best.Bound)}.");
}
