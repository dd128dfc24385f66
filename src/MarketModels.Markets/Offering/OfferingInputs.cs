using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Markets;

/// <summary>A study, checked, as each period and scenario sees it: the rest of the market, and the producer's position.</summary>
internal sealed class OfferingInputs
{
    public const int MostMarkets = 5_000_000;
    public const double UsualConfidenceLevel = 0.95;

    private readonly List<string> _warnings = [];
    private readonly Reading _output, _cost, _up, _down;
    private readonly (Reading Quantity, Reading Price) _bilateral, _internalLoad;
    private readonly (Reading Factor, Reading Capacity) _augment, _reduce;
    private readonly (Reading Capacity, Reading Cost)[] _ownUnits;
    private readonly bool _mayDeviate;

    public OfferingInputs(OfferingStudy study)
    {
        Study = study;
        ScenarioSet.CheckMarkets(study.Scenarios.Count, study.Scenarios.PeriodCount, MostMarkets);
        var (producer, series) = (study.Producer, new SeriesBinder(study.Scenarios));
        if (!(study.PeriodHours is > 0 and <= SeriesBinder.MaxSize))
            throw new InputException("periodHours", $"it is {Labels.Number(study.PeriodHours)}; expected a positive number.");
        SeriesBinder.Checked(producer.Capacity, "producer.capacity", least: 0);
        SeriesBinder.Checked(producer.PriceFloor, "producer.priceFloor");
        SeriesBinder.Checked(producer.PriceCap, "producer.priceCap", least: producer.PriceFloor);
        PriceTicks =
            new(SeriesBinder.Checked(study.Ticks.Price, "ticks.price", Ticks.MinSize), producer.PriceFloor, producer.PriceCap);
        QuantityTicks = new(SeriesBinder.Checked(study.Ticks.Quantity, "ticks.quantity", Ticks.MinSize), 0, producer.Capacity);
        Reach = new(
            producer.Capacity, SeriesBinder.Checked(producer.BuyCapacity ?? 0, "producer.buyCapacity", least: 0),
            producer.PriceFloor, producer.PriceCap);
        PlanChecks.Run(study);
        Markets = study.Staircases is null ? new(study, series) : null;
        Markets?.Network.IndexOf(producer.Bus, "producer.bus");
        if (PriceTicks.IsEmpty)
            _warnings.Add("No price tick lies between the floor and the cap, so the safe offer asks the floor (ticks.price).");
        if (study.HasPlan && study.Method == OfferingMethod.Kkt)
            _warnings.Add(
                "The method kkt was not used: it lets ties go the producer's way, and a plan is safe from them (method).");

        (_output, _cost) = (series.Quantity(producer.Output, "producer.output"), series.Price(producer.Cost, "producer.cost"));
        _warnings.AddRange(Clipping.Warnings(_output, producer.Capacity, study.Scenarios, "producer.output"));
        _mayDeviate = study.Regulating != RegulatingPrices.None;
        var regulating = _mayDeviate ? study.Regulating : new(0, 0);
        (_up, _down) = (series.Price(regulating.Up, "regulating.up"), series.Price(regulating.Down, "regulating.down"));
        _bilateral = Sale(study.Bilateral?.Quantity, study.Bilateral?.Price, null, "bilateral");
        _internalLoad =
            Sale(study.InternalLoad?.Quantity, study.InternalLoad?.Price, study.InternalLoad?.Response, "internalLoad");
        _ownUnits = [.. producer.OwnUnits.Select((unit, index) => (
            series.Quantity(unit.Capacity, $"producer.ownUnits[{index}].capacity"),
            series.Price(unit.Cost, $"producer.ownUnits[{index}].cost")))];
        var exchange = study.DrExchange ?? new(1, 0, 1, 0);
        _augment = Trade(exchange.AugmentFactor, exchange.AugmentCapacity, "drExchange.augment");
        _reduce = Trade(exchange.ReduceFactor, exchange.ReduceCapacity, "drExchange.reduce");
        if (study.Staircases is not null || study.IsForUnseenDay)
            _warnings.AddRange(BidWarnings.OnePrice(this));
        if (study.IsForUnseenDay && BidWarnings.Unsettled(study) is { } risk)
            _warnings.Add($"regulating: there are no such prices, but {risk}.");

        (Reading, Reading) Sale(Uncertain? quantity, Uncertain? price, PriceResponse? response, string key) =>
            (series.Load(quantity ?? 0, response, key), series.Price(price ?? 0, $"{key}.price"));

        (Reading, Reading) Trade(Uncertain factor, Uncertain capacity, string key) =>
            (series.Quantity(factor, $"{key}Factor"), series.Quantity(capacity, $"{key}Capacity"));
    }

    public OfferingStudy Study { get; }

    /// <summary>Null where the study is given its staircases.</summary>
    public ScenarioMarkets? Markets { get; }

    public Reach Reach { get; }

    public double RiskWeight => Study.Producer.RiskWeight ?? 0;

    public double ConfidenceLevel => Study.Producer.ConfidenceLevel ?? UsualConfidenceLevel;

    /// <summary>Whether all that the producer earns in a period follows from what clears in it.</summary>
    public bool SettlesEachPeriodAlone => _mayDeviate && Study.Producer.Storage is null && Study.Parts.Count == 0;

    public Ticks PriceTicks { get; }

    public Ticks QuantityTicks { get; }

    public IReadOnlyList<string> Warnings => [.. Study.Scenarios.Warnings, .. Markets?.Warnings ?? [], .. _warnings];

    public Position PositionAt(int scenario, int period)
    {
        double up = At(_up), down = At(_down);
        var units = _ownUnits.Length == 0 ? [] : new Lot[_ownUnits.Length];
        for (int unit = 0; unit < units.Length; unit++)
            units[unit] = new(At(_ownUnits[unit].Capacity), At(_ownUnits[unit].Cost));
        return new(
            Output: Math.Min(At(_output), Study.Producer.Capacity),
            Cost: At(_cost),
            Bilateral: new(At(_bilateral.Quantity), At(_bilateral.Price)),
            InternalLoad: new(At(_internalLoad.Quantity), At(_internalLoad.Price)),
            Up: up,
            Down: down,
            Augment: new(At(_augment.Capacity), At(_augment.Factor) * down),
            Reduce: new(At(_reduce.Capacity), At(_reduce.Factor) * up),
            MayCurtail: Study.Producer.Curtail,
            OwnUnits: units)
        {
            MayDeviate = _mayDeviate,
        };

        double At(Reading reading) => reading(scenario, period);
    }

    /// <summary>The hour's profit of a sale, with the rest of the plant balanced as best it can be.</summary>
    public Award AwardOf(int scenario, int period, double cleared, double price, in Operation operation) => new(
        cleared, price,
        price * cleared + operation.PartsIncome
            + PositionAt(scenario, period).IncomeAt(cleared - operation.Stored - operation.PartsPower));
}
