using MarketModels.Markets;
using MarketModels.Scenarios;
using MarketModels.Studies;

namespace OfferingSamples;

/// <summary>What the wind paper's blocks of responsive load are taken to be.</summary>
internal enum Reading
{
    /// <summary>Section II.B: offers to reduce load.</summary>
    Reduction,

    /// <summary>The sign of (9), and nothing else changed: bids at the blocks' own prices.</summary>
    DemandAtBlockPrices,

    /// <summary>The sign of (9), with the blocks valued as the rest of the prosumers' load is.</summary>
    DemandAtProsumersBid,
}

/// <summary>
/// The papers' market on the IEEE 33-bus feeder. They give the units; the rest is in <see cref="Assumptions"/>.
/// </summary>
internal static class Feeder
{
    private const double LoadScale = 1.6, ProsumerLoad = 0.5;

    private static readonly int[] Prosumers = [8, 13, 14, 15, 25];

    private static readonly (string Subject, string Value)[] Common =
    [
        ("Profiles", "Smooth daily curves with errors of 15% (PV), 6% (load) and 12% (price)"),
        ("Regulation", "Up 1.3 and down 0.7 times a reference price of 48 to 72"),
        ("Loads", "1.6 times the feeder's, bid at the reference price + 60; prosumers 0.5 MW each at + 25"),
        ("Grid", "3 MW on line 7 and 4.5 MW on line 13; no supply from the substation"),
        ("Tariff", "49 at night, 91 from hour 13 to 20, otherwise the flat 70"),
        ("Elasticities", "Self −0.2, and cross 0.008 with each other hour"),
        ("Offers", "Prices from 0 to 300. The figures have a quantity for each scenario, as the paper does."),
    ];

    /// <summary>A 10 MW wind farm at bus 14.</summary>
    /// <param name="days">The scenarios.</param>
    /// <param name="response">The share of the prosumers' load that responds.</param>
    /// <param name="pv">The PV capacity over the peak load.</param>
    /// <param name="reading">What the responsive load's blocks are.</param>
    public static OfferingStudy Study(ScenarioSet days, double response, double pv, Reading reading = Reading.Reduction)
    {
        var grid = Cases.Ieee33.WithLineLimit(line: 7, limit: 3).WithLineLimit(line: 13, limit: 4.5);
        var windFarm = new Producer(Bus: 14, Capacity: 10, Output: new("wind", Scale: 10), PriceCap: 300);
        double peakLoad = LoadScale * grid.Buses.Sum(bus => bus.Load) + Prosumers.Length * ProsumerLoad;
        Uncertain panels = new("pv", pv * peakLoad / Prosumers.Length), block = new("load", 0.1 * response * ProsumerLoad);
        Uncertain bid = new("spot", Offset: 25);
        PricedQuantity[] blocks =
            reading == Reading.DemandAtProsumersBid ? [new(block, bid), new(block, bid)] : [new(block, 55), new(block, 75)];
        var side = reading == Reading.Reduction ? OrderSide.Sell : OrderSide.Buy;

        return new(grid, days, windFarm, new RegulatingPrices(Up: "up", Down: "down"))
        {
            CaseGenerators = false,
            CaseLoads = new(Scale: new("load", LoadScale), Bid: new("spot", Offset: 60)),
            Generators =
            [
                new("DG1", Bus: 8, Capacity: 1, Cost: 61.3),
                new("DG2", Bus: 13, Capacity: 1, Cost: 61.5),
                new("DG3", Bus: 15, Capacity: 1, Cost: 61.2),
                new("DG4", Bus: 25, Capacity: 2, Cost: 61.8),
                .. Prosumers.Select(bus => new Rival($"PV{bus}", bus, panels, Cost: 0)),
            ],
            Demands = [.. Prosumers.Select(bus =>
                new Demand($"P{bus}", bus, new("load", ProsumerLoad), bid, TimeOfUse(response)))],
            DemandResponse = [.. Prosumers.Select(bus => new DemandResponseOffer($"DR{bus}", bus, blocks) { Side = side })],
        };
    }

    public static PriceResponse TimeOfUse(double share) =>
        new(share, Tariff: "tariff", DayScenarios.FlatTariff, new Elasticities(self: -0.2, cross: 0.008));

    public static OfferingStudy AsInThePaper(this OfferingStudy study) =>
        study with { Producer = study.Producer with { Quantity = OfferQuantity.PerScenario } };

    public static ResultTable Assumptions(params (string Subject, string Value)[] more) => ResultTable.Of(
        "What the paper does not publish", Common.Concat(more),
        ("Subject", row => row.Subject, null), ("Assumed", row => row.Value, null));
}
