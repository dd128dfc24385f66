using System.Globalization;
using MarketModels.Markets;
using MarketModels.Scenarios;
using static System.FormattableString;

namespace MarketModels.Cli.Tests;

[FixtureLifeCycle(LifeCycle.InstancePerTestCase)]
public sealed class BidCurveTests : IDisposable
{
    private static readonly DateTimeOffset Start = new(2024, 6, 1, 0, 0, 0, TimeSpan.Zero);
    private static readonly CurveLayout Totals = new("price") { Supply = "supply", Demand = "demand" };
    private static readonly CurveLayout Rows = new("price") { Quantity = "mw", Side = ("side", "S", "B") };

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Test]
    public void Both_layouts_give_the_lowest_price_whose_excess_demand_is_at_most_the_sales([Range(1, 6)] int seed)
    {
        var random = new Random(seed);
        var bids = Enumerable.Range(0, 40)
            .Select(at => (Sells: at % 2 == 0, Price: random.Next(-5, 15), Mw: random.Next(1, 9))).ToList();
        int[] prices = [.. bids.Select(bid => bid.Price).Distinct().Order()];
        string rows = _folder.Write("rows.csv", "time,side,price,mw\n"
            + string.Concat(bids.Select(
                bid => Invariant($"2024-06-01T00:00Z,{(bid.Sells ? "S" : "B")},{bid.Price},{bid.Mw}\n"))));
        string totals = _folder.Write("totals.csv", "time,price,supply,demand\n" + string.Concat(
            prices.OrderBy(_ => random.Next())
                .Select(p => Invariant($"2024-06-01T00:00Z,{p},{Supply(p)},{DemandAbove(p - 1)}\n"))));

        foreach (var (file, layout) in
            new[] { (rows, Rows), (totals, Totals), (totals, Totals with { UpTo = 20, BuyUpTo = 20 }) })
        {
            var staircase = BidCurves.Read([file], layout).At(Start);
            foreach (double sales in Enumerable.Range(-20, 40).Select(mw => mw + 0.5).Append(0).Append(20))
                Assert.That(staircase.PriceAt(sales), Is.EqualTo(prices.First(p => DemandAbove(p) - Supply(p) <= sales)));
        }

        int Supply(int price) => bids.Where(bid => bid.Sells && bid.Price <= price).Sum(bid => bid.Mw);

        int DemandAbove(int price) => bids.Where(bid => !bid.Sells && bid.Price > price).Sum(bid => bid.Mw);
    }

    [Test]
    public void Offered_bids_continue_the_matched_ones_beyond_their_price()
    {
        string[] rows =
            ["S,5,10,M", "S,8,4,M", "B,20,14,M", "S,5,10,O", "S,6,50,O", "S,8,6,O", "S,9,3,O", "B,20,14,O", "B,7,5,O"];
        string file = _folder.Write(
            "rows.csv", "time,side,price,mw,is\n" + string.Concat(rows.Select(row => $"2024-06-01T00:00Z,{row}\n")));

        var staircase = BidCurves.Read([file], Rows with { Status = ("is", "M", "O") }).At(Start);

        Assert.That(staircase.Steps, Is.EqualTo(new PriceStep[] { new(-5, 20), new(-2, 9), new(4, 8), new(9, 7), new(19, 5) }));
    }

    [TestCase("10,5,9|20,4,9", "are not monotone: the supply falls from 5 MW at 10 to 4 MW at 20")]
    [TestCase("10,5,3|20,6,9", "are not monotone: the demand rises from 3 MW at 10 to 9 MW at 20")]
    [TestCase("10,0,9|20,6,0", "do not cross: the highest bid is 10 and the lowest offer 20")]
    [TestCase("10,5,0|20,6,0", "do not cross: there is no demand")]
    [TestCase("10,-5,3|20,6,1", "have an impossible -5 MW at 10")]
    public void Faulty_curves_are_a_gap_that_names_its_cause(string rows, string cause)
    {
        string file = _folder.Write("totals.csv", "time,price,supply,demand\n2024-06-01T00:00Z,10,5,3\n"
            + string.Concat(rows.Split('|').Select(row => $"2024-06-01T01:00Z,{row}\n")));

        var curves = BidCurves.Read([file], Totals);

        Assert.That(curves.Prices.Observations.Select(each => each.Start), Is.EqualTo(new[] { Start }));
        Assert.That(curves.Prices.Warnings, Has.One.Contains(cause));
        Assert.That(() => curves.At(Start.AddHours(1)),
            Throws.TypeOf<InputException>().With.Message.Contains($"line 3) {cause}"));
    }

    [Test]
    public void Files_must_exist_and_agree()
    {
        Assert.That(() => BidCurves.Read([_folder.PathOf("*.csv")], Totals),
            Throws.TypeOf<InputException>().With.Message.Contains("no file matches"));
        _folder.Write("a.csv", "time,price,supply,demand\n2024-06-01T00:00Z,10,5,3\n");
        _folder.Write("b.csv", "time,price,supply,demand\n2024-06-01T00:00Z,11,5,3\n");
        Assert.That(() => BidCurves.Read([_folder.PathOf("*.csv")], Totals),
            Throws.TypeOf<InputException>().With.Message.Contains("differ from those in"));
    }

    [Test]
    public void Numbered_periods_of_a_day_of_25_hours_follow_each_other()
    {
        string file = _folder.Write("long.csv", "date,hour,price,supply,demand\n"
            + string.Concat(Enumerable.Range(1, 25).Select(
                hour => Invariant($"2024-10-27,{hour},{hour},5,3\n2024-10-27,{hour},99,6,0\n"))));

        var curves = BidCurves.Read([file], Totals with { Options = new() { Zone = MadeDays.Zone } });

        Assert.That(
            Enumerable.Range(0, 25).Select(hour => curves.At(MadeDays.Midnight(new(2024, 10, 27)).AddHours(hour)).PriceAt(0)),
            Is.EqualTo(Enumerable.Range(1, 25)));
    }

    [Test]
    public void The_curves_of_JEPX_give_its_published_prices()
    {
        var layout = new CurveLayout("入札価格")
        {
            Supply = "売入札量累積",
            Demand = "買入札量累積",
            Options = new() { Zone = "Asia/Tokyo", Filter = new Dictionary<string, string> { ["分断エリア連番"] = "" } },
        };
        var curves = BidCurves.Read([Path.Combine(Repository.ReferenceData("market/jepx"), "*.csv")], layout);
        var published = File.ReadLines(Repository.ReferenceData("market/jepx-published-prices.csv")).Skip(1)
            .Select(line => line.Split(',')).Select(cells => (
                Market: curves.At(DateTimeOffset.Parse($"{cells[0]}T00:00+09:00", null)
                    .AddMinutes(30 * (int.Parse(cells[1], null) - 1))),
                Prices: Array.ConvertAll(cells[2..], cell => double.Parse(cell, CultureInfo.InvariantCulture)))).ToList();

        Assert.That(published, Has.Count.EqualTo(768));
        Assert.That(published.Select(each => each.Market.PriceAt(0)), Is.EqualTo(published.Select(each => each.Prices[0])));
        foreach (var (column, sales) in new[] { 500, -500, 1000, -1000, 5000, -5000 }.Index())
        {
            double error = published.Average(each => Math.Abs(each.Market.PriceAt(sales) - each.Prices[column + 1]));
            double move = published.Average(each => Math.Abs(each.Prices[0] - each.Prices[column + 1]));
            TestContext.Out.WriteLine(
                Invariant($"{sales} MW sold: the price moves by {move:F2}, and the staircase is off by {error:F2}"));
            Assert.That(error, Is.LessThan(move));
        }
    }

    [Test]
    public void The_bids_of_OMIE_give_its_published_price()
    {
        string[] file = [Repository.ReferenceData("market/omie_curve_20090102_hour1.txt")];
        var layout = new CurveLayout("Precio")
        {
            Quantity = "Energía",
            Side = ("Tipo Oferta", "V", "C"),
            Options = new() { Zone = "Europe/Madrid", DateOrder = DateOrder.DayFirst },
        };
        var matched = layout.Options with { Filter = new Dictionary<string, string> { ["Ofertada"] = "C" } };

        foreach (var each in new[] { layout with { Status = ("Ofertada", "C", "O") }, layout with { Options = matched } })
            Assert.That(BidCurves.Read(file, each).At(new(2009, 1, 1, 23, 0, 0, TimeSpan.Zero)).PriceAt(0), Is.EqualTo(5.369));
        Assert.That(() => BidCurves.Read(file, layout),
            Throws.TypeOf<InputException>().With.Message.Contains("Name it in 'status'"));
    }
}
