using MarketModels.Modeling;

namespace MarketModels.Markets;

/// <summary>What one agent gets day-ahead in one period, for an offer that starts at <paramref name="Start"/>.</summary>
internal readonly record struct Sale(double Start, double Sold, double Price, double Reserve, double ReservePrice)
{
    public Sale Towards(Sale other, double share) => new(
        double.Lerp(Start, other.Start, share), double.Lerp(Sold, other.Sold, share), double.Lerp(Price, other.Price, share),
        double.Lerp(Reserve, other.Reserve, share), double.Lerp(ReservePrice, other.ReservePrice, share));
}

/// <summary>What the other units can do in a period that is taken out of its day.</summary>
internal enum Rivals
{
    /// <summary>Those that are on move freely.</summary>
    Committed,

    /// <summary>Those that are off may start too, in part and for that part of their fixed costs.</summary>
    MayStart,

    /// <summary>Those that are on stay within a ramp of their outputs before and after.</summary>
    Ramping,
}

/// <summary>
/// One period of the operator's day-ahead market, with its lines, outages and reserve, kept loaded while one agent's offer moves.
/// </summary>
internal sealed class LonePeriod : IDisposable
{
    private readonly Simulation _simulation;
    private readonly CommitmentModel _commitment;
    private readonly Member _member;
    private readonly (Variable Cleared, double Share) _offer;
    private Problem? _problem;
    private CheckedEngine? _engine;

    private LonePeriod(Simulation simulation, int agent, Member[] members, Submission[] submissions, Cleared dayAhead, int t,
        bool withReserve)
    {
        (_simulation, _member) = (simulation, members[agent]);
        var auction = simulation.Operator.OnePeriod(members, submissions, dayAhead, t, withReserve);
        (_commitment, _offer) = (auction.Commitment, auction.Orders[0][agent].OfferIn(auction.Commitment, 1));
        foreach (var member in members.Where(member => member.Unit is { MustRun: true }))
        {
            _commitment.Model.SetBounds(_commitment.Units.Start[member.Name, 1], 0, 0);
            _commitment.Model.SetBounds(_commitment.Units.Stop[member.Name, 1], 0, 0);
        }
    }

    /// <summary>
    /// A period, from 0, under the others' bids, and the agent's from a price of zero. Null if the agent cannot sell there, or if
    /// these rivals can do no more and no less than <see cref="Rivals.Committed"/> ones.
    /// </summary>
    public static LonePeriod? Facing(PlayedRound played, int agent, int t, SupplyFunction offer, Rivals rivals)
    {
        var (simulation, dayAhead) = (played.Simulation, played.Round.DayAhead);
        UnitSchedule?[] schedules = [.. simulation.Members.Select(m => m.Unit is null ? null : dayAhead.Result.Unit(m.Name))];
        var ramps = schedules.Where((own, m) => rivals == Rivals.Ramping && m != agent && own?.On[t] == true)
            .Select(own => (own!.Unit, Reach: Reach(own, t, simulation.Rules.PeriodHours)))
            .Where(own => own.Reach != (own.Unit.MinOutput, own.Unit.MaxOutput)).ToList();
        bool isDistinct = rivals == Rivals.MayStart
            ? schedules.Any(own => own?.On[t] == false)
            : schedules[agent]?.On[t] != false && (rivals == Rivals.Committed || ramps.Count > 0);
        if (!isDistinct)
            return null;

        Submission[] submissions =
            [.. played.Round.Bids.Select((own, m) => simulation.SubmissionOf(m, t, m == agent ? offer : own[t]))];
        Member[] members = [.. simulation.Members.Select((member, m) => member with { Unit = UnitOf(member.Unit, m) })];
        var market = new LonePeriod(simulation, agent, members, submissions, dayAhead, t, withReserve: true);
        foreach (var (unit, (least, most)) in ramps)
        {
            var (model, output) = (market._commitment.Model, market._commitment.Units.Output[unit.Name, 1]);
            model.SetBounds(output, least, Math.Min(most, model.Problem.Upper[output.Column]));
        }
        return market;

        ThermalUnit? UnitOf(ThermalUnit? unit, int m) =>
            unit is null ? null
            : m == agent || schedules[m]!.On[t] ? Running(unit)
            : rivals != Rivals.MayStart ? Running(unit) with { MinOutput = 0, MaxOutput = 0 }
            : Running(unit) with { MustRun = false, InitiallyOn = t == 0 ? unit.InitiallyOn : schedules[m]!.On[t - 1] };
    }

    /// <summary>
    /// The MW of a period's cleared demand that only this seller can serve, when all others give what they and the lines can.
    /// </summary>
    public static double PivotalOutput(PlayedRound played, int agent, int t)
    {
        var (simulation, dayAhead) = (played.Simulation, played.Round.DayAhead);
        Member[] members = [.. simulation.Members.Select(member =>
            member.Unit is { } unit ? member with { Unit = Running(unit) with { MinOutput = 0 } } : member)];
        Submission[] submissions = [.. dayAhead.Members.Select((own, m) => members[m].IsRetailer
            ? new Submission(new(0, 0, 0), Math.Max(0, own[t].Wanted - own[t].Shed))
            : new(new(0, 0, Math.Max(simulation.Desks[m].Expected[t], own[t].Offered))))];
        if (submissions[agent].Offer.Quantity <= 0)
            return 0;
        using var market = new LonePeriod(simulation, agent, members, submissions, dayAhead, t, withReserve: false);

        // Dearer than all others, and far cheaper than shedding.
        return market.Clear(1e-3 * simulation.Rules.ValueOfLostLoad!.Value)?.Sold is > 1e-6 and var needed ? needed : 0;
    }

    /// <summary>Clears with the agent's offer starting at this price. Null if the period is infeasible, at any price.</summary>
    public Sale? Clear(double start)
    {
        var (model, grid) = (_commitment.Model, _commitment.Grids[0]);
        while (true)
        {
            if (_problem is null)
            {
                _problem = model.Problem.CopyLinearPart(keepIntegers: false);
                _problem.SetProducts(model.Problem.Products);
                _engine = new(_simulation.Solver, _problem);
            }
            _problem.SetCost(_offer.Cleared.Column, start / _offer.Share);
            var outcome = _engine!.Solve(_simulation.Request);
            if (outcome.Status != SolveStatus.Optimal)
                return outcome.Status == SolveStatus.Infeasible ? null : throw RunStopped.Interrupted(outcome.Status);
            if (!grid.Refine(outcome.Status, outcome.Values))
                return SaleIn(Solution.Of(model.Store, _problem, outcome, _simulation.Solver, default), start);
            Dispose();
        }
    }

    public void Dispose()
    {
        _engine?.Dispose();
        (_engine, _problem) = (null, null);
    }

    // On, and with no tie to another period.
    private static ThermalUnit Running(ThermalUnit unit) => new(unit.Name, unit.MinOutput, unit.MaxOutput, unit.Cost)
    {
        Bus = unit.Bus,
        Generator = unit.Generator,
        MaxReserve = unit.MaxReserve,
        StartupCosts = unit.StartupCosts,
        MustRun = true,
        InitiallyOn = true,
    };

    private static (double Least, double Most) Reach(UnitSchedule own, int t, double hours)
    {
        var (unit, least, most) = (own.Unit, own.Unit.MinOutput, own.Unit.MaxOutput);
        if (t == 0 ? !unit.InitiallyOn : !own.On[t - 1])
            most = Math.Min(most, Math.Min(unit.StartupLimit, unit.MinOutput + hours * unit.RampUp));
        else if ((t == 0 ? unit.InitialOutput : own.Output[t - 1]) is { } before)
            (least, most) = (Math.Max(least, before - hours * unit.RampDown), Math.Min(most, before + hours * unit.RampUp));
        if (t + 1 < own.On.Count && own.On[t + 1] && own.Output[t + 1] is var after)
            (least, most) = (Math.Max(least, after - hours * unit.RampUp), Math.Min(most, after + hours * unit.RampDown));
        return (Math.Min(least, most), most);
    }

    private Sale SaleIn(Solution solution, double start)
    {
        var grid = _commitment.Grids[0];
        double[] prices = grid.Prices(solution);
        return new(
            start, solution.Value(_offer.Cleared) / _offer.Share,
            _member.Buses.Sum(at => at.Share * prices[grid.Network.IndexOf(at.Bus)]),
            _member.Unit is null ? 0 : solution.Value(_commitment.Units.Reserve[_member.Name, 1]),
            Math.Max(0, solution.Dual(_commitment.Reserve[1])));
    }
}
