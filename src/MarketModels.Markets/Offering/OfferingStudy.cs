using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets;

/// <summary>
/// A producer that moves the price. For each period it offers a price and a quantity, the day-ahead market clears in each
/// scenario, and its deviation is settled in real time. Immutable; make variants with <c>with</c>.
/// </summary>
/// <param name="Grid">The grid, with its line limits.</param>
/// <param name="Scenarios">The series that uncertain prices and quantities refer to.</param>
/// <param name="Producer">The strategic producer.</param>
/// <param name="Regulating">The prices of its deviations.</param>
public sealed record OfferingStudy(Grid Grid, ScenarioSet Scenarios, Producer Producer, RegulatingPrices Regulating)
{
    /// <summary>A study with no grid, whose market is given as staircases. The producer's bus plays no part.</summary>
    public OfferingStudy(StaircaseTable staircases, Producer producer, RegulatingPrices regulating)
        : this(
            new("no grid", [new Bus(1)], lines: []),
            (staircases ?? throw new ArgumentNullException(nameof(staircases))).Scenarios, producer, regulating) =>
        Staircases = staircases;

    /// <summary>The market, if it is given as staircases and not by the grid.</summary>
    public StaircaseTable? Staircases { get; init; }

    /// <summary>The user's own parts of the plant, such as a ramp limit or an electrolyser.</summary>
    public IReadOnlyList<PlantPart> Parts { get; init => field = [.. value]; } = [];

    /// <summary>
    /// Whether the study has one plan, the safe one: with any of the producer's price steps, risk, storage and buying, with parts
    /// or staircases, or with no regulating prices.
    /// </summary>
    public bool HasPlan =>
        Producer.AsksForPlan || Parts.Count > 0 || Staircases is not null || Regulating == RegulatingPrices.None
        || IsForUnseenDay;

    /// <summary>Whether it makes a real day's bid, which must also suit prices that are in no scenario.</summary>
    internal bool IsForUnseenDay { get; init; }

    /// <summary>How the study is solved. Default <see cref="OfferingMethod.Curves"/>.</summary>
    public OfferingMethod Method { get; init; }

    /// <summary>The length of a period in hours. Default 1.</summary>
    public double PeriodHours { get; init; } = 1;

    /// <summary>Whether the grid's own units take part. Default true.</summary>
    public bool CaseGenerators { get; init; } = true;

    /// <summary>The number of equal steps that a quadratic cost is cut into. Default 10.</summary>
    public int CostSegments { get; init; } = 10;

    /// <summary>How the grid's own loads take part. By default they must be served as they are.</summary>
    public CaseLoads CaseLoads { get; init; } = new(Scale: 1);

    /// <summary>Further competitors.</summary>
    public IReadOnlyList<Rival> Generators { get; init => field = [.. value]; } = [];

    /// <summary>Further bids.</summary>
    public IReadOnlyList<Demand> Demands { get; init => field = [.. value]; } = [];

    /// <summary>Offers of load reduction.</summary>
    public IReadOnlyList<DemandResponseOffer> DemandResponse { get; init => field = [.. value]; } = [];

    /// <summary>A contract that takes power from the producer's output and pays for it.</summary>
    public PricedQuantity? Bilateral { get; init; }

    /// <summary>The plant's own customers, who take power from its output and pay for it.</summary>
    public Customers? InternalLoad { get; init; }

    /// <summary>An exchange for part of the producer's deviation.</summary>
    public DrExchange? DrExchange { get; init; }

    /// <summary>The steps in which the market accepts prices and quantities. The safe offer lies on them.</summary>
    public MarketTicks Ticks { get; init; } = new();

    /// <summary>Finds the offers with the highest expected profit. Periods are solved in parallel.</summary>
    /// <param name="solver">The back end that clears the markets.</param>
    /// <param name="options">The time limit covers the whole study, and the threads share out the periods.</param>
    /// <param name="progress">Receives the share of the periods that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the study; the finished periods, or the best plan, are still given.</param>
    /// <exception cref="InputException">A bus or a series is unknown, or a value is impossible.</exception>
    public OfferingResult Solve(
        Solver solver, SolveOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        options ??= SolveOptions.Default;
        var request = new SolveRequest(options with { Threads = 1 }, null, cancellationToken);
        var inputs = new OfferingInputs(this);
        if (HasPlan)
            return PlanSolver.Solve(inputs, solver, request with { Options = options }, progress);
        var periods = InParallel.Map(
            Scenarios.PeriodCount, options.Threads, index => PeriodSolver.Solve(inputs, index + 1, solver, request), progress);
        return new(inputs, periods, solver, request);
    }

    /// <summary>
    /// Settles given offers on this study's scenarios. A tie counts at its worst. A store evens out the plant's deviation as far
    /// as it can, period by period. If a plant that may not deviate cannot deliver, the status is infeasible.
    /// </summary>
    /// <param name="offers">One for each period.</param>
    /// <param name="solver">The back end that clears a grid's markets.</param>
    /// <param name="options">The time limit covers all markets, and the threads share out the periods.</param>
    /// <param name="cancellationToken">Stops the clearing.</param>
    /// <exception cref="InputException">An offer passes the producer's limits, or the study has parts.</exception>
    public OfferingResult Settle(
        IEnumerable<OfferCurve> offers, Solver solver, SolveOptions? options = null,
        CancellationToken cancellationToken = default) =>
        Settle(
            new GivenOffers([.. offers ?? throw new ArgumentNullException(nameof(offers))]), solver, options, cancellationToken);

    /// <summary>
    /// Settles another study's safe offers on this study's scenarios. A store follows the mean of that plan's schedules, and
    /// takes up what clears beyond the plan's mean. It sees no later period.
    /// </summary>
    /// <param name="plan">The result of a study with the same periods.</param>
    /// <param name="solver">The back end that clears a grid's markets.</param>
    /// <param name="options">The time limit covers all markets, and the threads share out the periods.</param>
    /// <param name="cancellationToken">Stops the clearing.</param>
    /// <exception cref="InputException">An offer passes the producer's limits, or the study has parts.</exception>
    public OfferingResult Settle(
        OfferingResult plan, Solver solver, SolveOptions? options = null, CancellationToken cancellationToken = default) =>
        Settle(GivenOffers.Of(plan ?? throw new ArgumentNullException(nameof(plan))), solver, options, cancellationToken);

    /// <summary>
    /// The price at the producer's bus in each market, over all that it may sell and buy, for a model of one's own.
    /// </summary>
    /// <param name="solver">The back end that clears the markets.</param>
    /// <param name="options">The time limit covers all markets, and the threads share out the periods.</param>
    /// <param name="progress">Receives the share of the periods that is done, from 0 to 1.</param>
    /// <param name="cancellationToken">Stops the tracing with <see cref="OperationCanceledException"/>.</param>
    /// <exception cref="InputException">A value is impossible, or a market cannot clear without the producer.</exception>
    /// <exception cref="TimeoutException">A limit was reached.</exception>
    public StaircaseTable TraceStaircases(
        Solver solver, SolveOptions? options = null, IProgress<double>? progress = null,
        CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(solver);
        if (Staircases is not null)
            return Staircases;
        var request = new SolveRequest((options ?? SolveOptions.Default) with { Threads = 1 }, null, cancellationToken);
        var inputs = new OfferingInputs(this);
        var reach = new Reach(inputs.Reach.Capacity, inputs.Reach.BuyCapacity);
        var (staircases, failure) = PlanSolver.Trace(inputs, reach, solver, request, options?.Threads, progress);
        cancellationToken.ThrowIfCancellationRequested();
        return staircases ?? throw (failure!.Explanation is { } reason
            ? new InputException("staircases", reason)
            : new TimeoutException($"Tracing the staircases ended with the status {failure.Status}."));
    }

    private OfferingResult Settle(GivenOffers bid, Solver solver, SolveOptions? options, CancellationToken cancellation) =>
        OfferSettlement.Solve(
            this, bid, solver ?? throw new ArgumentNullException(nameof(solver)),
            new(options ?? SolveOptions.Default, null, cancellation));
}
