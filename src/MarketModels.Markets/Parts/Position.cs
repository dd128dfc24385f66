namespace MarketModels.Markets;

/// <summary>MW at a price.</summary>
internal readonly record struct Lot(double Quantity, double Price);

/// <summary>
/// The producer's situation in one period and scenario, which gives g(q): all that it earns besides the day-ahead revenue when q
/// clears. g is the better of two concave functions, for ending in surplus and in shortage, and so is not always concave.
/// </summary>
internal sealed record Position(
    double Output, double Cost, Lot Bilateral, Lot InternalLoad, double Up, double Down, Lot Augment, Lot Reduce,
    bool MayCurtail, Lot[] OwnUnits)
{
    // What can be dispatched in real time, cheapest first. Output that may be spilled is one more such unit.
    private readonly (Lot Unit, bool IsOutput)[] _meritOrder = MeritOrder(MayCurtail ? new(Output, Cost) : null, OwnUnits);

    /// <summary>If not, the plant is dispatched to meet its schedule, and the prices of deviations play no part.</summary>
    public bool MayDeviate { get; init; } = true;

    /// <summary>The MW of output that cannot be spilled.</summary>
    public double FirmOutput => MayCurtail ? 0 : Output;

    /// <summary>The MW of output left for the market.</summary>
    public double Available => Output - Bilateral.Quantity - InternalLoad.Quantity;

    /// <summary>The same with nothing dispatched.</summary>
    public double Firm => FirmOutput - Bilateral.Quantity - InternalLoad.Quantity;

    /// <summary>The values of q at which g may bend, in rising order.</summary>
    public List<double> Kinks()
    {
        var kinks = new List<double>(3 * _meritOrder.Length + 3);
        double level = Firm;
        for (int unit = 0; unit <= _meritOrder.Length; unit++)
        {
            kinks.AddRange(level - Augment.Quantity, level, level + Reduce.Quantity);
            level += unit < _meritOrder.Length ? _meritOrder[unit].Unit.Quantity : 0;
        }
        kinks.Sort();

        // Between those both functions are straight, and may cross once.
        for (int i = kinks.Count - 1; i > 0 && _meritOrder.Length > 0; i--)
        {
            double left = SurplusLead(kinks[i - 1]), right = SurplusLead(kinks[i]);
            if (left * right < 0)
                kinks.Insert(i, double.Lerp(kinks[i - 1], kinks[i], left / (left - right)));
        }
        return kinks;
    }

    /// <summary>The corners of g from one quantity to another.</summary>
    public IEnumerable<(double Cleared, double Income)> Corners(double from, double to) =>
        Kinks().Where(kink => kink > from && kink < to).Prepend(from).Append(to).Distinct().Select(q => (q, IncomeAt(q)));

    /// <summary>The cost of the dearest unit that meeting a schedule takes, or null if it takes none.</summary>
    public double? MarginalCost(double cleared)
    {
        var (missing, cost) = (cleared - Firm, (double?)null);
        foreach (var (unit, _) in _meritOrder)
            (missing, cost) = (missing - unit.Quantity, missing > 0 ? unit.Price : cost);
        return cost;
    }

    /// <summary>g(q), for an hour.</summary>
    public double IncomeAt(double cleared) => Money(Balance(cleared), 0, 1).Total;

    /// <summary>The most profitable way to meet a schedule.</summary>
    public PlantOutcome Balance(double cleared) => Balance(
        cleared,
        _meritOrder.Length == 0 ? 0
        : !MayDeviate ? Math.Clamp(cleared - Firm, 0, SupplyAt(double.PositiveInfinity))
        : SurplusLead(cleared) >= 0 ? ForSurplus(cleared) : ForShortage(cleared));

    public ProfitBySource Money(in PlantOutcome plant, double busPrice, double hours) => new(
        DayAhead: hours * busPrice * plant.Cleared + 0.0,
        Bilateral: hours * Bilateral.Price * plant.Bilateral + 0.0,
        InternalLoad: hours * InternalLoad.Price * plant.InternalLoad + 0.0,
        DownRegulation: hours * Down * plant.DownRegulation + 0.0,
        UpRegulation: 0 - hours * Up * plant.UpRegulation,
        Exchange: hours * (Augment.Price * plant.ExchangeSold - Reduce.Price * plant.ExchangeBought) + 0.0,
        Production: 0 - hours * (Cost * (plant.Output - plant.Spilled) + CostOfOwnUnits(plant.OwnUnits)));

    private static (Lot, bool)[] MeritOrder(Lot? output, Lot[] units) => output is { } lot
        ? [.. units.Select(unit => (unit, false)).Prepend((lot, true)).OrderBy(entry => entry.Item1.Price)]
        : units.Length == 0 ? [] : [.. units.OrderBy(unit => unit.Price).Select(unit => (unit, false))];

    private PlantOutcome Balance(double cleared, double dispatched)
    {
        double deviation = Firm + dispatched - cleared, produced = FirmOutput, own = 0;
        foreach (var (unit, isOutput) in _meritOrder)
        {
            double used = Math.Min(unit.Quantity, dispatched);
            (dispatched, produced, own) = (dispatched - used, produced + (isOutput ? used : 0), own + (isOutput ? 0 : used));
        }
        double surplus = Math.Max(0, deviation), shortage = Math.Max(0, -deviation);
        double sold = Augment.Price > Down ? Math.Min(surplus, Augment.Quantity) : 0;
        double bought = Reduce.Price < Up ? Math.Min(shortage, Reduce.Quantity) : 0;
        return new(
            Output, Output - produced, own, Bilateral.Quantity, InternalLoad.Quantity, cleared,
            surplus - sold, shortage - bought, sold, bought);
    }

    private double CostOfOwnUnits(double power)
    {
        double cost = 0;
        foreach (var (unit, isOutput) in _meritOrder)
        {
            double used = isOutput ? 0 : Math.Min(unit.Quantity, power);
            (power, cost) = (power - used, cost + used * unit.Price);
        }
        return cost;
    }

    private double SurplusLead(double cleared) =>
        Money(Balance(cleared, ForSurplus(cleared)), 0, 1).Total - Money(Balance(cleared, ForShortage(cleared)), 0, 1).Total;

    // A MW dispatched is worth the better price until the exchange is full, and the down price from there.
    private double ForSurplus(double cleared) => Math.Max(
        Math.Min(cleared - Firm, SupplyAt(double.PositiveInfinity)),
        Math.Clamp(cleared - Firm + Augment.Quantity, SupplyAt(Down), SupplyAt(Math.Max(Down, Augment.Price))));

    // A MW dispatched saves the up price until the exchange can cover the rest, and the better price from there.
    private double ForShortage(double cleared) => Math.Min(
        Math.Max(cleared - Firm, 0),
        Math.Clamp(cleared - Firm - Reduce.Quantity, SupplyAt(Math.Min(Up, Reduce.Price)), SupplyAt(Up)));

    private double SupplyAt(double price)
    {
        double supply = 0;
        foreach (var (unit, _) in _meritOrder)
            supply += unit.Price <= price ? unit.Quantity : 0;
        return supply;
    }
}
