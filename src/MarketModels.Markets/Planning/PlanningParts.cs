namespace MarketModels.Markets;

/// <summary>What the draws of one period give. The distributions are over the draws that clear.</summary>
/// <param name="Tcp">The units' total cost.</param>
/// <param name="Tcc">The customers' total payment.</param>
/// <param name="Prices">By bus number, the price. A bus that has no price is left out.</param>
public sealed record MonteCarloResult(
    OutcomeDistribution Tcp, OutcomeDistribution Tcc, IReadOnlyDictionary<int, OutcomeDistribution> Prices)
{
    /// <summary>The number of draws, whether they clear or not.</summary>
    public int Draws { get; internal init; }

    /// <summary>Whether the draws are a random sample, rather than every combination.</summary>
    public bool IsSampled { get; internal init; }

    /// <summary>The number of draws for which the market does not clear.</summary>
    public int InfeasibleDraws { get; internal init; }

    /// <summary>Their probability.</summary>
    public double InfeasibleProbability { get; internal init; }

    /// <summary>The number of regions of constant binding limits that were found.</summary>
    public int Regions { get; internal init; }

    /// <summary>The number of draws that needed the solver.</summary>
    public int SolverCalls { get; internal init; }

    /// <summary>The mean of the draws' own spot prices.</summary>
    public double MeanSpotPrice { get; internal init; }

    /// <summary>By participant, the mean of power × spot price.</summary>
    internal double[] MeanValueAtSpot { get; init; } = [];
}

/// <summary>One participant's part of a plan.</summary>
/// <param name="Participant">Whose it is.</param>
/// <param name="Power">The schedule in MW.</param>
/// <param name="Mean">The mean of its scenarios in MW.</param>
/// <param name="Probability">That of the schedule's nearest scenario, or of its bin.</param>
/// <param name="Price">The day-ahead price at its bus.</param>
/// <param name="SpotCost">What it expects to pay on the spot market under the study's rule. Earnings are negative.</param>
public sealed record ParticipantSchedule(
    UncertainParticipant Participant, double Power, double Mean, double Probability, double Price, double SpotCost);

/// <summary>Sums of money for one period, day-ahead and spot together.</summary>
/// <param name="Tcp">The units' cost, plus what the uncertain producers pay on the spot market.</param>
/// <param name="Tcc">What all customers pay.</param>
/// <param name="Sales">What the uncertain producers earn.</param>
public sealed record PlanningTotals(double Tcp, double Tcc, double Sales);

/// <summary>The schedules of one period, and what follows from them.</summary>
/// <param name="Participants">In the study's order.</param>
/// <param name="Clearing">The day-ahead market with these schedules.</param>
/// <param name="SpotPrice">The study's factor times that market's highest price.</param>
/// <param name="Index">The final index of <paramref name="Expected"/>.</param>
/// <param name="Expected">The totals under the study's spot rule.</param>
/// <param name="IfScheduled">The totals if the schedules happen, so that nothing is traded on the spot market.</param>
/// <param name="IfMean">The totals if the means happen, and the whole gap is traded at the spot price.</param>
public sealed record ScheduleResult(
    IReadOnlyList<ParticipantSchedule> Participants, ClearingResult Clearing, double SpotPrice, double Index,
    PlanningTotals Expected, PlanningTotals IfScheduled, PlanningTotals IfMean)
{
    /// <summary>What all sellers expect to keep: their day-ahead receipts less TCP. The index does not count receipts.</summary>
    public double Profit => Clearing.Receipts - Expected.Tcp;
}

/// <summary>The least and the greatest of some schedules of one participant.</summary>
/// <param name="Min">In MW.</param>
/// <param name="Max">In MW.</param>
public readonly record struct ScheduleRange(double Min, double Max);

/// <summary>The plan for one period.</summary>
/// <param name="Period">Counted from 1.</param>
/// <param name="MonteCarlo">What the draws give.</param>
/// <param name="Schedule">The best schedules found, by the search or on the grid.</param>
/// <param name="SearchIndex">The lowest index that TLBO found.</param>
/// <param name="GridIndex">With up to two participants, the lowest index on a grid of 201 schedules for each.</param>
public sealed record PeriodPlan(
    int Period, MonteCarloResult MonteCarlo, ScheduleResult Schedule, double SearchIndex, double? GridIndex)
{
    /// <summary>
    /// By participant, the range of its schedules in the plans found whose index is within
    /// <see cref="PlanningStudy.NearBestShare"/> of the best. Not every plan inside the ranges need be that good.
    /// </summary>
    public IReadOnlyList<ScheduleRange> NearBest { get; internal init; } = [];

    /// <summary>
    /// The market without the uncertain producers, and with the uncertain customers at their means. Null if the study has no
    /// such producer, or the market does not clear without them.
    /// </summary>
    public ClearingResult? WithoutProducers { get; internal init; }

    internal bool HasUniquePrices { get; init; }

    internal IndexMap? Map { get; init; }
}

/// <summary>The index on a coarse grid of schedules, the last axis changing fastest. Infinite where none clears.</summary>
internal sealed record IndexMap(double[][] Axes, double[] Values);
