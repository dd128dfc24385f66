namespace MarketModels.Markets;

/// <summary>
/// One agent's best day-ahead bids while the others keep theirs. Each period's residual demand gives its peak. The peaks are
/// played through all markets of the day, and where more than that curve decides the profit, a line search follows in all periods
/// at once. Each period's best is then confirmed by a full clearing.
/// </summary>
internal sealed class BestResponseSearch(PlayedRound played, int agent)
{
    private const int HeldSteps = 4;

    private readonly AgentOutcome _standing = played.OutcomeOf(agent);
    private readonly PeriodResponse[] _periods =
        [.. played.Round.Bids[agent].Select((_, t) => new PeriodResponse(played, agent, t))];
    private (SupplyFunction[] Bids, double Gain) _bestDay = (played.Round.Bids[agent], 0);

    private bool MovesCommitment => Array.Exists(_periods, period => period.MovesCommitment);

    private bool PeakIsExact => !played.Simulation.Study.Balancing
        && _standing.Agent is not (WindProducer { RiskWeight: > 0 } or WindProducer { DemandResponse: not null })
        && played.Round.DayAhead.Result.Units.All(own => double.IsInfinity(Math.Min(own.Unit.RampUp, own.Unit.RampDown)));

    /// <summary>The agent's outcome under the best bids found, which may be those that it has.</summary>
    public AgentOutcome Run()
    {
        var (committed, mayStart) = (Peaks(Rivals.Committed), Peaks(Rivals.MayStart));

        // Where no rival would start even in part, the commitment is held until the confirmation.
        bool isContested =
            _periods.Index().Any(at => mayStart[at.Index] is { } peak && at.Item.Differ(committed[at.Index], peak));
        foreach (var peaks in new[] { committed, isContested ? mayStart : committed, Peaks(Rivals.Ramping) }.Distinct())
            Try([.. _periods.Zip(peaks, (period, peak) => period.IfNew(peak))], hold: !isContested);

        if (MovesCommitment)
        {
            // Each step searches for the whole day's commitment, so a long day gets few.
            for (int step = 0; step < Math.Clamp(12 / _periods.Length, 2, 8); step++)
                Try([.. _periods.Select(period => period.Nearby())], hold: false);
        }
        else if (!PeakIsExact)
        {
            Try([.. _periods.Select(period => period.Opposite())], hold: true);
            for (int step = 0; step < HeldSteps; step++)
                Try([.. _periods.Select(period => period.Nearby())], hold: true);
        }
        return Confirm();
    }

    private SupplyFunction?[] Peaks(Rivals rivals) => [.. _periods.Select(period => period.AtPeak(rivals))];

    // A period with no new offer keeps its best.
    private void Try(SupplyFunction?[] offers, bool hold)
    {
        SupplyFunction[] bids = [.. offers.Zip(_periods, (offer, period) => offer ?? period.Best)];
        if (Array.TrueForAll(offers, offer => offer is null) || played.With(agent, bids, hold) is not { } trial)
            return;
        var outcome = trial.OutcomeOf(agent);
        foreach (var (t, period) in _periods.Index().Where(entry => offers[entry.Index] is not null))
            period.Record(trial.Round, outcome.Wind is { } wind ? WindGain(wind, t + 1) : ProfitGain(trial, t + 1));
        if (outcome.Objective - _standing.Objective > _bestDay.Gain)
            _bestDay = (bids, outcome.Objective - _standing.Objective);
    }

    // The plainest offers come first, and the others are cleared only if they promise more than those gave.
    private AgentOutcome Confirm()
    {
        double promised = _periods.Sum(period => period.Gain), noise = 1e-6 * _periods.Sum(period => period.Turnover);
        (SupplyFunction[] Bids, double Gain)[] finalists =
        [
            ([.. _periods.Select(period => period.FromCost)], promised > 0 ? double.PositiveInfinity : 0),
            ([.. _periods.Select(period => period.Best)], promised),
            _bestDay,
        ];
        var best = _standing;
        foreach (var (k, (bids, gain)) in finalists.Index())
        {
            if (_standing.Objective + gain > best.Objective + noise && !finalists[..k].Any(done => done.Bids.SequenceEqual(bids))
                && played.With(agent, bids, hold: false)?.OutcomeOf(agent) is { } outcome && outcome.Objective > best.Objective)
                best = outcome;
        }
        return best;
    }

    private double ProfitGain(PlayedRound trial, int period) =>
        trial.Books.ProfitIn(period, agent) - played.Books.ProfitIn(period, agent);

    // CVaR is no sum over periods, so this is the gain if only this period's trades changed.
    private double WindGain(WindTrades trial, int period) => new WindTrades(
        trial.Producer, [.. _standing.Wind!.Outcomes.Zip(trial.Outcomes, (old, changed) => old.Period == period ? changed : old)])
        .Objective - _standing.Objective;
}
