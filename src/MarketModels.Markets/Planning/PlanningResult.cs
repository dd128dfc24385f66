using MarketModels.Modeling;
using static System.FormattableString;

namespace MarketModels.Markets;

/// <summary>The outcome of a <see cref="PlanningStudy"/>. Immutable.</summary>
public sealed class PlanningResult
{
    internal PlanningResult(
        PlanningStudy study, (PeriodPlan? Plan, SolveStatus Status)[] periods, IEnumerable<string> warnings, Solver solver,
        TimeSpan elapsed)
    {
        (Study, Solver, Elapsed) = (study, solver, elapsed);
        Periods = [.. periods.Select(period => period.Plan).OfType<PeriodPlan>()];
        Status = periods.Select(period => period.Status).FirstOrDefault(end => end != SolveStatus.Optimal, SolveStatus.Optimal);
        Warnings =
        [
            .. warnings.Concat(InfeasibleDraws()).Concat(Periods.SelectMany(plan => plan.Schedule.Clearing.Warnings))
                .Concat(Doubts()).Concat(Losers()).Distinct(),
        ];
    }

    /// <summary>The study.</summary>
    public PlanningStudy Study { get; }

    /// <summary>
    /// <see cref="SolveStatus.Optimal"/> if every period was finished, and otherwise what stopped it. The clearings are exact,
    /// but the search does not prove that its schedules are the best.
    /// </summary>
    public SolveStatus Status { get; }

    /// <summary>Whether every period was finished.</summary>
    public bool IsComplete => Status == SolveStatus.Optimal;

    /// <summary>The periods that were finished, in order.</summary>
    public IReadOnlyList<PeriodPlan> Periods { get; }

    /// <summary>What a reader should know, such as draws that do not clear and comparisons that contradict each other.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The back end that cleared the markets.</summary>
    public Solver Solver { get; }

    /// <summary>The wall-clock time taken.</summary>
    public TimeSpan Elapsed { get; }

    private IEnumerable<string> Doubts()
    {
        if (Name(plan => !plan.HasUniquePrices) is { } tied)
            yield return $"In {tied} the prices with the best schedules are not unique, so another solver may give other totals.";
        if (Study.SpotRule != SpotRule.PerScenario && Name(ProfitsFromItsOwnSpotPrice) is { } inflated)
        {
            yield return $"In {inflated} the best schedules drive the spot price above twice the draws' mean, and earn from "
                + "selling their deviations at it. Narrow their ranges, or use the spot rule perScenario.";
        }
    }

    private IEnumerable<string> Losers() => new[]
    {
        Loser("sellers", "profit is", -1, plan => plan.Profit, market => market.Receipts - market.Cost,
            " The index counts their costs, and not what they are paid."),
        Loser("buyers", "payments are", 1, plan => plan.Expected.Tcc, market => market.Payments, ""),
    }.OfType<string>();

    // The sign is 1 if more is worse.
    private string? Loser(
        string side, string measure, int sign, Func<ScheduleResult, double> with, Func<ClearingResult, double> without,
        string reason)
    {
        double Loss(PeriodPlan plan) => sign * (with(plan.Schedule) - without(plan.WithoutProducers!));
        bool Loses(PeriodPlan plan) =>
            plan.WithoutProducers is { } market && Loss(plan) > Math.Max(0.01, 1e-6 * Math.Abs(market.Payments));

        if (Periods.Where(Loses).MaxBy(Loss) is not { } worst)
            return null;
        return $"In {Name(Loses)} the best schedules leave the {side} worse off than without the uncertain producers: "
            + (Periods.Count(Loses) > 1 ? Invariant($"in period {worst.Period} ") : "")
            + Invariant($"their {measure} {with(worst.Schedule):F2} against {without(worst.WithoutProducers!):F2}.{reason}");
    }

    private string? Name(Func<PeriodPlan, bool> test) =>
        Periods.Where(test).Select(plan => Labels.Of(plan.Period)).ToList() switch
        {
            [] => null,
            [var one] => $"period {one}",
            var several => $"periods {Prose.List(several)}",
        };

    private bool ProfitsFromItsOwnSpotPrice(PeriodPlan plan) =>
        plan.Schedule.SpotPrice > 2 * Math.Abs(plan.MonteCarlo.MeanSpotPrice)
        && plan.Schedule.Index < Study.Index.Of(plan.Schedule.IfScheduled.Tcp, plan.Schedule.IfScheduled.Tcc);

    private IEnumerable<string> InfeasibleDraws()
    {
        var hit = Periods.Where(plan => plan.MonteCarlo.InfeasibleDraws > 0).ToList();
        if (hit.MaxBy(plan => plan.MonteCarlo.InfeasibleProbability) is not { } worst)
            yield break;
        long count = hit.Sum(plan => (long)plan.MonteCarlo.InfeasibleDraws);
        yield return Invariant($"The market does not clear in {count:N0} of the draws. Their probability reaches ")
            + Invariant($"{100 * worst.MonteCarlo.InfeasibleProbability:G3}% in period {worst.Period}. ")
            + "The distributions are over the draws that clear.";
    }
}
