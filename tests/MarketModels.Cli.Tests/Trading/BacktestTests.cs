using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Cli.Tests;

public class BacktestTests
{
    private static readonly DateOnly June = new(2024, 6, 1), Day = new(2024, 6, 20);
    private static readonly HighsSolver Solver = new();

    [TestCase(0)]
    [TestCase(1)]
    public void A_store_sees_no_later_period_and_keeps_its_limits(int steps)
    {
        var store = new Storage(3, 6) { ChargeEfficiency = 0.9, DischargeEfficiency = 0.8, Initial = 2 };
        var farm = MadeDays.Farm(June);
        farm = farm with { Producer = farm.Producer with { Storage = store, PriceSteps = steps } };
        var plan = farm.Bid(Solver, Day, new() { Gap = 0.05 }).Result;

        var usual = Settled(null);
        foreach (int known in new[] { 0, 7, 18 })
        {
            var other = Settled(MadeDays.Midnight(Day).AddHours(known));
            Assert.That(other[..known], Is.EqualTo(usual[..known]));
            Assert.That(other[known..], Is.Not.EqualTo(usual[known..]));
        }

        double level = 2;
        foreach (var plant in usual)
        {
            level -= plant.Storage > 0 ? plant.Storage / 0.8 : plant.Storage * 0.9;
            Assert.That(plant.StorageLevel, Is.EqualTo(level).Within(1e-9).And.InRange(0, 6));
            Assert.That(plant.Storage, Is.InRange(-3, 3));
        }
        Assert.That(level, Is.AtLeast(2 - 1e-9));
        Assert.That(usual.Max(plant => plant.Storage), Is.GreaterThan(0.5));

        PlantOutcome[] Settled(DateTimeOffset? changedFrom) =>
            [.. (farm with { History = MadeDays.Farm(June, changedFrom).History }).Actual(Day).Settle(plan, Solver).Periods
                .Select(period => period.Scenarios[0].Plant)];
    }

    [Test]
    public void On_a_grid_the_profit_is_that_of_an_ordinary_clearing()
    {
        var grid = new Grid("one bus", [new Bus(1, Load: 12)], lines: []);
        var farm = MadeDays.Farm(June) with
        {
            Price = null,
            Grid = grid,
            Producer = new(1, 10, "wind", 200),
            Details = study => study with { Generators = [new("coal", 1, 7.7777, "spot"), new("gas", 1, 20, "up")] },
        };

        var result = farm.Backtest(Solver, Day, Day.AddDays(1));

        Assert.That(result.Days, Has.Count.EqualTo(2));
        foreach (var day in result.Days)
        {
            var actual = farm.History.Actual(day.Day);
            double profit = actual.Periods.Sum(t =>
            {
                var own = day.Offers[t - 1].ToOrders("farm", 1);
                var market = new DayAheadMarket(
                    grid,
                    [Order.Sell("coal", 1, 7.7777, actual["spot"][0, t]), Order.Sell("gas", 1, 20, actual["up"][0, t]), .. own])
                    .Clear(Solver);
                double sold = own.Sum(order => market.Award(order.Name).Cleared), surplus = actual["wind"][0, t] - sold;
                return sold * market.Price(1) + surplus * actual[surplus > 0 ? "down" : "up"][0, t];
            });
            Assert.That(day.RealisedProfit, Is.EqualTo(profit).Within(1e-6));
            Assert.That(day.ForesightProfit, Is.GreaterThan(profit));
            Assert.That(day.PriceTakerProfit, Is.Not.Null.And.Not.EqualTo(profit).Within(1e-6));
        }
    }

    [Test]
    public void The_baselines_have_their_closed_forms_on_any_number_of_threads()
    {
        var farm = MadeDays.Farm(June);
        var result = farm.Backtest(Solver, June, June.AddDays(41), new() { Threads = 1 });

        var (forecast, foresight) = (0.0, 0.0);
        foreach (var (index, hour) in farm.History.Series[0].Forecast.Observations.Index().Skip(6 * 24))
        {
            double[] values = [.. farm.History.Series.Select(series => series.Actual.Observations[index].Value)];
            double offered = Math.Round(hour.Value, 3), surplus = values[0] - offered;
            forecast += offered * values[1] + surplus * values[surplus > 0 ? 3 : 2];
            foresight += values[0] * values[1];
        }
        Assert.That((result.Days.Count, result.Skipped.Count, result.PriceTakerProfit), Is.EqualTo((34, 8, (double?)null)));
        Assert.That(result.ForecastProfit, Is.EqualTo(forecast).Within(1e-5));
        Assert.That(result.ForesightProfit, Is.EqualTo(foresight).Within(0.01).Percent);
        Assert.That(result.Skipped[0].Reason, Does.Contain("too few past days"));
        Assert.That(result.Skipped[^1].Reason, Does.Contain("The forecast of 'wind' has no value"));

        var lead = result.DifferenceTo(day => day.ForecastProfit);
        Assert.That(lead.Total, Is.EqualTo(result.RealisedProfit - forecast).Within(1e-5).And.InRange(lead.Low, lead.High));
        Assert.That(
            farm.Backtest(Solver, June, June.AddDays(41), new() { Threads = 3 }).DifferenceTo(day => day.ForecastProfit),
            Is.EqualTo(lead));
    }

    [Test]
    public void An_interval_draws_whole_weeks_and_needs_four()
    {
        var farm = MadeDays.Farm(June);
        var first = June.AddDays(11);
        var result = farm.Backtest(Solver, first, first.AddDays(27));

        // Every week leads by 7. Then one week of four leads by 7, and is drawn up to three times in 99.6% of the draws.
        var even = result.DifferenceTo(day => day.RealisedProfit - (day.Day.DayOfWeek == DayOfWeek.Monday ? 7 : 0));
        var uneven = result.DifferenceTo(day => day.RealisedProfit - (day.Day < first.AddDays(7) ? 1 : 0));

        Assert.That(new[] { even.Low, even.High, uneven.Low, uneven.High }, Is.EqualTo(new[] { 28, 28, 0, 21 }).Within(1e-6));
        Assert.That((uneven.DaysAhead, uneven.DaysBehind), Is.EqualTo((7, 0)));
        Assert.That(farm.Backtest(Solver, first, first.AddDays(26)).DifferenceTo(day => day.ForecastProfit).Low, Is.Null);
    }

    // The offer asks the market's own price, so any part of its 8 MW may be taken.
    [TestCase(5, 60, 10, 50)]
    [TestCase(1, 60, 10, -100)]
    public void A_tie_counts_at_its_worst(double output, double up, double down, double profit)
    {
        var market = StaircaseTable.Flat(ScenarioSet.EquallyLikely(1, 1), 40);
        var study = new OfferingStudy(market, new(1, 8, output, 100), new(up, down));

        Assert.That(study.Settle([new(new OfferStep(OrderSide.Sell, 40, 8))], Solver).ExpectedProfit, Is.EqualTo(profit));
    }

    [Test]
    public void A_store_that_may_not_deviate_delivers_or_says_why_not()
    {
        var producer = new Producer(1, 2, 0, 100) { BuyCapacity = 2, Storage = new(2, 2) };
        OfferCurve[] offers = [new(new OfferStep(OrderSide.Buy, 20, 2)), new(new OfferStep(OrderSide.Sell, 30, 2))];

        Assert.That(At(10).ExpectedProfit, Is.EqualTo(80));
        Assert.That(At(25).Status, Is.EqualTo(SolveStatus.Infeasible));
        Assert.That(At(25).Explanation, Does.Contain("period 2").And.Contain("2 MW short"));
        Assert.That(() => (MadeDays.Farm(June) with { Producer = producer, Regulating = RegulatingPrices.None }).Backtest(Solver),
            Throws.TypeOf<InputException>().With.Message.StartsWith("regulating: a backtest needs these prices"));

        OfferingResult At(double price) => new OfferingStudy(
            StaircaseTable.Flat(ScenarioSet.EquallyLikely(1, 2).With("spot", [[price, 50]]), "spot"), producer,
            RegulatingPrices.None)
            .Settle(offers, Solver);
    }

    [Test]
    public void A_stopped_backtest_gives_its_finished_days()
    {
        using var stop = new CancellationTokenSource();
        var result = MadeDays.Farm(June).Backtest(
            Solver, Day, Day.AddDays(4), new() { Threads = 1 }, new InlineProgress<double>(_ => stop.Cancel()), stop.Token);

        Assert.That((result.Status, result.Days.Count, result.Skipped.Count), Is.EqualTo((SolveStatus.Cancelled, 1, 4)));
    }
}
