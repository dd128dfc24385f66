using System.Text.Json;
using MarketModels.Markets;
using MarketModels.Modeling;
using static MarketModels.Studies.UncertainField;

namespace MarketModels.Studies;

/// <summary>A study file of the kind <c>offering</c>.</summary>
public sealed class OfferingFile : Study
{
    private readonly List<string> _warnings = [];
    private readonly bool _fullOutcome;

    internal OfferingFile(JsonField root) : base(root)
    {
        root.WithKeys(
        [
            .. CommonKeys, "method", "network", "scenarios", "periodHours", "lineLimits", "caseGenerators", "costSegments",
            "caseLoads", "generators", "demands", "demandResponse", "producer", "regulating", "bilateral", "internalLoad",
            "drExchange", "ticks", "fullOutcome",
        ]);
        _fullOutcome = root.Find("fullOutcome")?.Boolean() ?? false;
        var producer = ReadProducer(root["producer"]);
        var basic = new OfferingStudy(
            GridSource.Read(root, _warnings),
            ScenarioSource.Read(root["scenarios"], producer.AsksForPlan ? PriceMaker.MostMarkets : OfferingInputs.MostMarkets),
            producer,
            producer.AsksForPlan && root.Find("regulating") is null ? RegulatingPrices.None : ReadRegulating(root["regulating"]));
        Offering = basic with
        {
            Method = root.Find("method")?.Choice<OfferingMethod>() ?? basic.Method,
            PeriodHours = root.Find("periodHours")?.Number() ?? basic.PeriodHours,
            CaseGenerators = root.Find("caseGenerators")?.Boolean() ?? basic.CaseGenerators,
            CostSegments = root.Find("costSegments")?.WholeNumber() ?? basic.CostSegments,
            CaseLoads = root.Find("caseLoads") is { } loads ? ReadCaseLoads(loads) : basic.CaseLoads,
            Generators = root.Find("generators")?.List(ReadRival) ?? [],
            Demands = root.Find("demands")?.List(ReadDemand) ?? [],
            DemandResponse = root.Find("demandResponse")?.List(ReadDemandResponse) ?? [],
            Bilateral = root.Find("bilateral") is { } bilateral ? ReadPricedQuantity(bilateral) : null,
            InternalLoad = root.Find("internalLoad") is { } internalLoad ? ReadCustomers(internalLoad) : null,
            Ticks = root.Find("ticks") is { } ticks ? ReadTicks(ticks, basic.Ticks) : basic.Ticks,
            DrExchange = root.Find("drExchange") is { } exchange ? ReadExchange(exchange) : null,
        };
    }

    /// <summary>The study as the library's own type, to vary or to solve directly.</summary>
    public OfferingStudy Offering { get; }

    private protected override Report Solve(
        Solver solver, SolveOptions options, IProgress<double>? progress, CancellationToken cancellationToken) =>
        OfferingReport.Of(Offering.Solve(solver, options, progress, cancellationToken), _fullOutcome, _warnings);

    private static Uncertain? ReadOptional(JsonField parent, string key) =>
        parent.Find(key) is { } value ? ReadUncertain(value) : (Uncertain?)null;

    private static string NameOf(JsonField participant) => participant.Find("name")?.Text() ?? participant.Path;

    private static RegulatingPrices ReadRegulating(JsonField prices) =>
        new(ReadUncertain(prices.WithKeys("up", "down")["up"]), ReadUncertain(prices["down"]));

    private static Producer ReadProducer(JsonField producer)
    {
        producer.WithKeys(
            "bus", "capacity", "output", "cost", "priceFloor", "priceCap", "quantity", "curtail", "ownUnits", "priceSteps",
            "riskWeight", "confidenceLevel", "storage", "buyCapacity");
        var read = new Producer(producer["bus"].WholeNumber(), producer["capacity"].Number(), 0, producer["priceCap"].Number())
        {
            PriceFloor = producer.Find("priceFloor")?.Number() ?? 0,
            Cost = ReadOptional(producer, "cost") ?? 0,
            Quantity = producer.Find("quantity")?.Choice<OfferQuantity>() ?? OfferQuantity.DayAhead,
            Curtail = producer.Find("curtail")?.Boolean() ?? false,
            OwnUnits = producer.Find("ownUnits")?.List(ReadOwnUnit) ?? [],
            PriceSteps = producer.Find("priceSteps")?.WholeNumber(),
            RiskWeight = producer.Find("riskWeight")?.Number(),
            ConfidenceLevel = producer.Find("confidenceLevel")?.Number(),
            Storage = producer.Find("storage") is { } storage ? ReadStorage(storage) : null,
            BuyCapacity = producer.Find("buyCapacity")?.Number(),
        };
        return read.AsksForPlan && producer.Find("output") is null
            ? read
            : read with { Output = ReadUncertain(producer["output"]) };
    }

    private static Storage ReadStorage(JsonField storage)
    {
        storage.WithKeys("power", "energy", "chargeEfficiency", "dischargeEfficiency", "initial", "final");
        return new(storage["power"].Number(), storage["energy"].Number())
        {
            ChargeEfficiency = storage.Find("chargeEfficiency")?.Number() ?? 1,
            DischargeEfficiency = storage.Find("dischargeEfficiency")?.Number() ?? 1,
            Initial = storage.Find("initial")?.Number() ?? 0,
            Final = storage.Find("final")?.Number(),
        };
    }

    // A name is for the file's reader: results give the units' total.
    private static OwnUnit ReadOwnUnit(JsonField unit)
    {
        _ = NameOf(unit.WithKeys("name", "capacity", "cost"));
        return new(ReadUncertain(unit["capacity"]), ReadUncertain(unit["cost"]));
    }

    private static MarketTicks ReadTicks(JsonField ticks, MarketTicks usual) => new(
        ticks.WithKeys("price", "quantity").Find("price")?.Number() ?? usual.Price,
        ticks.Find("quantity")?.Number() ?? usual.Quantity);

    private static Customers ReadCustomers(JsonField load)
    {
        var price = ReadUncertain(load.WithKeys("quantity", "price", "response")["price"]);
        return new(ReadUncertain(load["quantity"]), price, ReadResponse(load, price));
    }

    private static PriceResponse? ReadResponse(JsonField load, Uncertain? usualTariff)
    {
        if (load.Find("response") is not { } response)
            return null;
        response.WithKeys("share", "tariff", "baseTariff", "elasticities");
        return new(
            response.Find("share")?.Number() ?? 1,
            ReadOptional(response, "tariff") ?? usualTariff ?? ReadUncertain(response["tariff"]),
            ReadUncertain(response["baseTariff"]), ReadElasticities(response["elasticities"]));
    }

    private static Elasticities ReadElasticities(JsonField value)
    {
        if (value.Kind == JsonValueKind.Array)
        {
            var rows = value.List(row => row.List(entry => entry.Number()));
            return value.Blame(() => new Elasticities(rows));
        }
        double self = value.WithKeys("self", "cross")["self"].Number(), cross = value.Find("cross")?.Number() ?? 0;
        return value.Blame(() => new Elasticities(self, cross));
    }

    private static CaseLoads ReadCaseLoads(JsonField loads) =>
        new(ReadOptional(loads.WithKeys("scale", "bid"), "scale") ?? 1, ReadOptional(loads, "bid"));

    private static Rival ReadRival(JsonField rival) => new(
        NameOf(rival.WithKeys("name", "bus", "capacity", "cost")),
        rival["bus"].WholeNumber(), ReadUncertain(rival["capacity"]), ReadUncertain(rival["cost"]));

    private static Demand ReadDemand(JsonField demand) => new(
        NameOf(demand.WithKeys("name", "bus", "quantity", "bid", "response")),
        demand["bus"].WholeNumber(), ReadUncertain(demand["quantity"]), ReadUncertain(demand["bid"]), ReadResponse(demand, null));

    private static DemandResponseOffer ReadDemandResponse(JsonField offer) => new(
        NameOf(offer.WithKeys("name", "bus", "capacity", "blocks", "side")),
        offer["bus"].WholeNumber(), offer["blocks"].List(ReadPricedQuantity), ReadOptional(offer, "capacity"))
    {
        Side = offer.Find("side")?.Choice<OrderSide>() ?? OrderSide.Sell,
    };

    private static PricedQuantity ReadPricedQuantity(JsonField lot) =>
        new(ReadUncertain(lot.WithKeys("quantity", "price")["quantity"]), ReadUncertain(lot["price"]));

    private static DrExchange ReadExchange(JsonField exchange)
    {
        exchange.WithKeys("augmentFactor", "augmentCapacity", "reduceFactor", "reduceCapacity");
        var (augmentFactor, augmentCapacity) = Side("augmentFactor", "augmentCapacity");
        var (reduceFactor, reduceCapacity) = Side("reduceFactor", "reduceCapacity");
        return new(augmentFactor, augmentCapacity, reduceFactor, reduceCapacity);

        // A side may be left out, but not half of one.
        (Uncertain, Uncertain) Side(string factor, string capacity) => (exchange.Find(factor) ?? exchange.Find(capacity)) is null
            ? (1, 0)
            : (ReadUncertain(exchange[factor]), ReadUncertain(exchange[capacity]));
    }
}
