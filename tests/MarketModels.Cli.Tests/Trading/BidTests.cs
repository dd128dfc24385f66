using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Scenarios;

namespace MarketModels.Cli.Tests;

public class BidTests
{
    private static readonly DateOnly June = new(2024, 6, 1), Day = new(2024, 6, 20);
    private static readonly HighsSolver Solver = new();

    [TestCase(0, 5)]
    [TestCase(0, null)]
    [TestCase(2, null)]
    public void A_bid_knows_no_actual_value_from_the_day_before_it_onwards(int steps, int? nearest)
    {
        string[] BidWith(DateOnly? changedFrom)
        {
            var farm = MadeDays.Farm(June, changedFrom is { } day ? MadeDays.Midnight(day) : null);
            farm = farm with
            {
                History = farm.History with { Nearest = nearest },
                Producer = farm.Producer with { PriceSteps = steps },
            };
            var plan = farm.Bid(Solver, Day).Result;
            string[] offers = [.. plan.Periods.Select(period => $"{period.Curve}")];
            Assert.That(farm.Backtest(Solver, Day, Day).Days[0].Offers.Select(offer => $"{offer}"), Is.EqualTo(offers));
            return [.. offers, $"{plan.ExpectedProfit}"];
        }

        string[] usual = BidWith(null);
        Assert.That(BidWith(Day.AddDays(-1)), Is.EqualTo(usual));
        Assert.That(BidWith(Day.AddDays(-2)), Is.Not.EqualTo(usual));
    }

    [Test]
    public void A_scenario_is_the_forecast_plus_the_error_of_a_near_day_and_spreads_are_means()
    {
        double[] forecasts = [1, 5, 9, 6, 0, 5.4], errors = [0, -1, 0, 7, 0, double.NaN];
        var recent = new RecentDays(MadeDays.Zone, 4)
        {
            Nearest = 2,
            Series =
            [
                new(Daily("wind", day => forecasts[day] + errors[day]))
                {
                    Forecast = Daily("f", day => forecasts[day]),
                    Upper = 10,
                },
                new(Daily("spot", day => 10 * day)),
                new(Daily("up", day => 11 * day)) { MeanSpreadTo = "spot" },
            ],
        };

        var days = recent.For();

        Assert.That((days.Day, days.Window.Count), Is.EqualTo((June.AddDays(5), 4)));
        Assert.That(days.Used, Is.EqualTo(new[] { June.AddDays(1), June.AddDays(3) }));
        Assert.That(days.Scenarios["wind"].InPeriod(7), Is.EqualTo(new[] { 4.4, 10 }).Within(1e-12));
        Assert.That(days.Scenarios["up"].InPeriod(7), Is.EqualTo(new[] { 11.5, 31.5 }).Within(1e-12));

        static TimeSeries Daily(string name, Func<int, double> value) =>
            MadeDays.Series(name, June, 6, time => value((time - MadeDays.Midnight(June)).Days));
    }

    [TestCase("2024-03-31", 60, 23)]
    [TestCase("2024-10-27", 60, 25)]
    [TestCase("2024-10-27", 15, 100)]
    [TestCase("2024-04-02", 15, 96)]
    [TestCase("2024-10-29", 60, 24)]
    public void Each_period_of_a_day_gets_the_bid_of_its_time_on_the_clock(string date, int minutes, int periods)
    {
        var (day, zone) = (DateOnly.Parse(date, null), TimeZoneInfo.FindSystemTimeZoneById(MadeDays.Zone));
        var output = MadeDays.Series("wind", day.AddDays(-6), 7, Clock, minutes);
        var farm = new TradingStudy(
            new(MadeDays.Zone, 3) { Series = [new(output)], StepMinutes = minutes },
            new(1, 24, "wind", 100) { PriceSteps = 0 }, new(Up: 45, Down: 35))
        {
            Price = 40,
        };

        var bid = farm.Bid(Solver, day);

        var starts = Enumerable.Range(0, periods).Select(at => MadeDays.Midnight(day).AddMinutes(at * minutes)).ToList();
        Assert.That(bid.Days.Starts, Is.EqualTo(starts));
        Assert.That(bid.Result.Periods.Select(offer => offer.Quantity), Is.EqualTo(starts.Select(Clock)));
        Assert.That(farm.Backtest(Solver, day, day).RealisedProfit,
            Is.EqualTo(40 * starts.Sum(Clock) * minutes / 60).Within(1e-6));

        double Clock(DateTimeOffset time) => TimeZoneInfo.ConvertTime(time, zone).TimeOfDay.TotalHours;
    }

    [TestCase(0, false)]
    [TestCase(3, true)]
    public void A_price_takers_quantity_is_as_good_as_any_on_the_ticks(double buyCapacity, bool curtails)
    {
        var farm = MadeDays.Farm(June) with
        {
            Details = study => study with { Ticks = new(0.01, 0.5), InternalLoad = new(4, 70), DrExchange = new(3, 1, 0.3, 1) },
        };
        farm = farm with { Producer = farm.Producer with { BuyCapacity = buyCapacity, Curtail = curtails, Cost = 12 } };
        var plan = farm.Bid(Solver, Day).Result;

        var tried = Enumerable.Range(-(int)(2 * buyCapacity), (int)(2 * buyCapacity) + 21).Select(tick => plan.Study.Settle(
            Enumerable.Repeat(new OfferCurve(tick < 0 ? new OfferStep(OrderSide.Buy, 200, -tick / 2.0)
                : new(OrderSide.Sell, -50, tick / 2.0)), 24), Solver)).ToList();

        Assert.That(
            plan.Periods.Select(offer => offer.ExpectedProfit),
            Is.EqualTo(Enumerable.Range(0, 24).Select(t => tried.Max(each => each.Periods[t].ExpectedProfit))).Within(1e-7));
    }

    // Spot prices are 30 and 70 on alternate days.
    [TestCase(false, 0, 100, 0, -50)]
    [TestCase(true, 4, 100, 0, 4)]
    [TestCase(true, 42, 100, 0, 42)]
    [TestCase(false, 0, 100, 45, 50)]
    public void Of_equally_good_prices_a_bid_takes_the_least_surprising(
        bool curtails, double cost, double up, double down, double price)
    {
        var spot = MadeDays.Series("spot", June, 4, time => (time - MadeDays.Midnight(June)).Days % 2 == 0 ? 30 : 70);
        var producer = new Producer(1, 5, 5, 200) { PriceFloor = -50, Curtail = curtails, Cost = cost };
        var farm = new TradingStudy(new(MadeDays.Zone, 4) { Series = [new(spot)] }, producer, new(up, down)) { Price = "spot" };

        var step = farm.Bid(Solver).Result.Periods[0].Curve.Steps.Single();

        Assert.That(step.Price, Is.EqualTo(price).Within(0.011));
        Assert.That(step.Quantity, Is.EqualTo(5));
    }

    [Test]
    public void A_missing_forecast_and_too_few_days_are_named()
    {
        var farm = MadeDays.Farm(June);
        Assert.That(() => farm.Bid(Solver, June.AddDays(40)),
            Throws.TypeOf<InputException>().With.Message.Contains("The forecast of 'wind' has no value at 2024-07-10 22:00 UTC"));
        Assert.That(() => farm.Bid(Solver, June.AddDays(5)),
            Throws.TypeOf<InputException>()
                .With.Message.Contains("too few past days: 4 up to 2024-06-04 are whole, and it takes 5"));
        Assert.That(farm.Bid(Solver, June.AddDays(6)).Result.Warnings, Has.One.Contains("only 5 of the 10 days"));
    }

    [Test]
    public void One_imbalance_price_and_prices_below_the_floor_are_warned_of()
    {
        var farm = MadeDays.Farm(June);
        var doubtful = farm with { Regulating = new("up", "up"), Producer = farm.Producer with { PriceFloor = 25 } };

        Assert.That(farm.Bid(Solver, Day).Result.Warnings.Concat(farm.Backtest(Solver, Day, Day).Warnings), Is.Empty);
        foreach (var warnings in
            new[] { doubtful.Bid(Solver, Day).Result.Warnings, doubtful.Backtest(Solver, Day, Day).Warnings })
            Assert.That(warnings, Has.One.Contains("one imbalance price").And.One.Contains("below the floor"));
    }
}
