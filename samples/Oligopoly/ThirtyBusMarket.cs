using MarketModels.Markets;
using MarketModels.Scenarios;
using MarketModels.Studies;

namespace Oligopoly;

/// <summary>
/// The paper's case: the IEEE 30-bus grid, four thermal plants, a 50 MW wind farm, three retailers and 24 hours. It does not give
/// its inputs, so all other numbers here are assumptions.
/// </summary>
internal static class ThirtyBusMarket
{
    private const int Hours = 24;

    public static WindProducer WindFarm { get; } = new("wind farm", Capacity: 50, Output: "wind")
    {
        Bus = 5,
        MaxBalancing = 10,
        PriceFactor = "price",
        DemandResponse = new([new(5, 30), new(5, 38), new(5, 46)]) { Participation = 0.2 },
    };

    public static ResultTable Assumptions { get; } = Listed("What the paper does not publish", "Assumed",
        ("Plants", "The grid's first four generators, at ten times its cost curves; on at the start"),
        ("Commitment", "Least output 8 or 15 MW, no-load 40 or 60, starts 100 to 300, minimum times 2 to 4 hours"),
        ("Ramps, reserve", "Half of the capacity in an hour; 20 MW of reserve, at a cost of 2"),
        ("Load", "65%, 80% and 95% of the grid's in the paper's low, off-peak and peak hours, with an error of 2%"),
        ("Retailers", "Demand falls by 0.2% of its peak for each $/MWh; up to 10% is left to balancing; a tariff of 55"),
        ("Wind", "At bus 5; Weibull with shape 3 and scale 8 to 10 m/s; cut-in 3, rated 13 and cut-out 25 m/s"),
        ("Price forecast", "The wind farm expects a lognormal error of 15%"),
        ("Scenarios", "1,000 days with a correlation of 0.95 between hours, reduced to 10; three kinds are told apart intraday"),
        ("DR", "Three blocks of 5 MW at 30, 38 and 46; participation is a share of the wind farm's 50 MW"),
        ("Security", "N-1 at 1.3 times the ratings; lost load costs 1,000"));

    public static ResultTable Departures { get; } = Listed("Where this departs from the paper; the manual has all", "Here",
        ("Balancing trade", "At most 10 MW for the wind farm (MaxBalancing), which the paper does not limit"),
        ("Why", "Its equations reward a balancing trade that is itself an imbalance; the limit shapes those two rows of Table I"),
        ("DR price", "Each block is paid its own price, where (2) pays one for all"),
        ("Bids", "The slope is the best response to the perceived residual demand; the paper gives no rule"),
        ("Grid", "DC flows, with the AC flow only reported"));

    /// <summary>Weibull wind, and factors on the price and the load, drawn by roulette wheel. Errors last for hours.</summary>
    public static ScenarioTree Days(int count, Func<int, double>? priceForecast = null)
    {
        var hours = Enumerable.Range(1, Hours);
        UncertainSeries[] series =
        [
            new UncertainSeries("wind", hours.Select(hour => Distribution.Weibull(3, 9 + Math.Cos((hour - 3) * Math.PI / 12))))
                .Map(new TurbineCurve(cutIn: 3, rated: 13, cutOut: 25, capacity: 50).Output),
            new("price", hours.Select(_ => Distribution.Lognormal(mean: 1, standardDeviation: 0.15))),
            UncertainSeries.Forecast("load", hours.Select(LoadShare), relativeError: 0.02),
        ];
        var sampler = new Sampler
        {
            Method = SamplingMethod.RouletteWheel,
            Seed = 1,
            Copula = GaussianCopula.Autoregressive(["wind", "price", "load"], Hours, betweenPeriods: 0.95),
        };
        var days = new ForwardSelection().Reduce(sampler.Draw(Math.Max(1000, 2 * count), series), count).Scenarios;
        if (priceForecast is not null)
            days = days.With("forecast", (_, hour) => priceForecast(hour));

        // Intraday, the forecast tells a calm day from an ordinary and a windy one.
        return new ScenarioTree(days).RevealRoughly(3, ["wind"]);
    }

    public static ScenarioTree OneHour(ScenarioTree days, int hour)
    {
        var all = days.Scenarios;
        var alone = all.Series.Aggregate(
            ScenarioSet.Create(all.Scenarios.Select(s => (s.Name, s.Probability)), 1),
            (set, series) => set.With(series.Name, (s, _) => series[all.Scenarios[s.Index], hour]));
        return new ScenarioTree(alone).RevealRoughly(3, ["wind"]);
    }

    public static OligopolyStudy Study(ScenarioTree days, WindProducer windFarm) => new(days,
    [
        Plant(generator: 1, minOutput: 15, noLoad: 60, start: 300, minTime: 4),
        Plant(generator: 2, minOutput: 15, noLoad: 60, start: 300, minTime: 4),
        Plant(generator: 3, minOutput: 8, noLoad: 40, start: 150, minTime: 3),
        Plant(generator: 4, minOutput: 8, noLoad: 40, start: 100, minTime: 2),
        Retailer("north", 2, 3, 4, 7, 8),
        Retailer("centre", 10, 12, 14, 15, 16, 17, 18, 19, 20),
        Retailer("south", 21, 23, 24, 26, 29, 30),
        windFarm,
    ])
    {
        Grid = Cases.Ieee30,
        Reserve = 20,
        Rules = new() { Security = new(EmergencyRating: 1.3), AcCheck = AcCheck.Report, ValueOfLostLoad = 1000 },
    };

    private static ResultTable Listed(string title, string heading, params (string Subject, string Text)[] rows) =>
        ResultTable.Of(title, rows, ("Subject", row => row.Subject, null), (heading, row => row.Text, null));

    // The paper's low, off-peak and peak hours, as shares of the case's load.
    private static double LoadShare(int hour) => hour switch { <= 9 => 0.65, <= 19 => 0.8, _ => 0.95 };

    // The case's own cost curves, times ten.
    private static GeneratingCompany Plant(int generator, double minOutput, double noLoad, double start, double minTime)
    {
        var unit = ThermalUnit.Of(Cases.Ieee30.Generators[generator - 1]);
        return new(unit with
        {
            Cost = CostCurve.Quadratic(10 * unit.Cost.Coefficients[2], 10 * unit.Cost.Coefficients[1], noLoad),
            MinOutput = minOutput,
            RampUp = unit.MaxOutput / 2,
            RampDown = unit.MaxOutput / 2,
            MinUpTime = minTime,
            MinDownTime = minTime,
            StartupCosts = [new(0, start)],
            ReservePrice = 2,
            InitiallyOn = true,
        });
    }

    private static Retailer Retailer(string name, params int[] buses)
    {
        double peak = buses.Sum(bus => Cases.Ieee30.Bus(bus).Load);
        return new(name, new Uncertain("load", Scale: peak)) { Buses = buses, DemandSlope = 0.002 * peak, Tariff = 55 };
    }
}
