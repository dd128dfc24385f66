// A wind farm in an oligopoly, with intraday demand response (DR), on the IEEE 30-bus grid. With no argument it solves the
// peak hour of the paper's base case. With the argument "experiments" it solves the whole day, and goes on to the paper's
// figures, its table and its findings.
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Studies;
using Oligopoly;

bool experiments = PaperSample.WantsExperiments(args);
StrayOutput.Drop();

const int Bus = 5, PeakHour = 21;
const string Folder = "artifacts/oligopoly";
var book = new Notebook("A wind farm in an oligopoly", Console.Out);
book.Text("After Shafie-khah, Shoreh and Siano, \"Oligopolistic Behavior of Wind Power Producer in Electricity Markets "
    + "including Demand Response Resources\".");
book.Text("The paper does not give its inputs. Those here are assumptions, so compare in direction only. In the base case, "
    + "demand response (DR) is 20% of the wind farm's capacity.");

var solver = new HighsSolver();
var (days, farm) = (ThirtyBusMarket.Days(10), ThirtyBusMarket.WindFarm);

var peak = ThirtyBusMarket.Study(ThirtyBusMarket.OneHour(days, PeakHour), farm);
if (!experiments)
{
    book.Heading($"Hour {PeakHour}, the peak, cleared alone");
    book.Report(ProgressBar.Run("Bidding", bar => (peak with { Deviations = [] }).Solve(solver, progress: bar)).ToReport());
    Console.WriteLine($"Report: {book.Save(Folder)}");
    Console.WriteLine(PaperSample.HowToRunExperiments);
    return;
}

// Deviations over a whole day would each search for its commitment, so only the peak hour is tested for them.
(string Name, OligopolyStudy Study)[] cases =
[
    ("Oligopoly, DR 20%", ThirtyBusMarket.Study(days, farm) with { Deviations = [] }),
    .. new[] { 0, 10, 30 }.Select(level => ($"Oligopoly, DR {level}%", Variant(level, SupplyFunctionRule.Strategic))),
    ("Competition, DR 20%", Variant(20, SupplyFunctionRule.Competitive)),
    ("Only the wind farm strategic, DR 20%", Variant(20, SupplyFunctionRule.Competitive, windRule: SupplyFunctionRule.Strategic)),
];
var results = ProgressBar.Run("Bidding", bar => SideBySide.Solve([.. cases.Select(each => each.Study)], solver, bar));
var (oligopoly, competition, windAlone) = (results[0], results[4], results[5]);
OligopolyResult[] byLevel = [results[1], results[2], oligopoly, results[3]];
var hours = days.Scenarios.Periods;

book.Heading("Assumptions").Table(ThirtyBusMarket.Assumptions).Table(ThirtyBusMarket.Departures);
book.Heading("The oligopoly with 20% DR").Report(oligopoly.ToReport());

book.Heading($"Market power in hour {PeakHour}, cleared alone").Report(peak.Solve(solver).ToReport());

book.Heading("Competition and oligopoly");
book.Chart(Prices("Figure 2. Prices at bus 5 under competition", competition));
book.Chart(Prices("Figure 3. Prices at bus 5 under oligopoly", oligopoly));
book.Chart(new Chart("The day-ahead price at bus 5", "Hour", "Price ($/MWh)")
    .Line(Label("Competition", competition), hours, t => t, t => competition.DayAheadPrice(t, Bus))
    .Line(Label("Only the wind farm strategic", windAlone), hours, t => t, t => windAlone.DayAheadPrice(t, Bus))
    .Line(Label("Oligopoly", oligopoly), hours, t => t, t => oligopoly.DayAheadPrice(t, Bus)));

book.Heading("The intraday market");
book.Chart(Income("Figure 4. The wind farm without the intraday market", byLevel[0]));
book.Chart(Income("Figure 5. The wind farm with the intraday market", oligopoly));
book.Table(TableOne.Beside([.. byLevel.Select(Wind)]));

book.Heading("Profit against risk");
book.Text(
    "The wind farm alone, as a price taker on 100 scenarios around the oligopoly's prices. It offers a curve for each hour.");
var manyDays = ThirtyBusMarket.Days(100, priceForecast: t => oligopoly.DayAheadPrice(t, Bus));
var offering = new WindOffering(farm, manyDays, DayAheadPrice: "forecast");
var frontier = ProgressBar.Run("Frontier", bar => offering.Frontier(solver, [0, 0.05, 0.1, 0.2, 0.5, 1, 2], progress: bar));
book.Table(ResultTable.Of("The frontier", frontier.Select(point => point.Trades),
    ("β", trades => trades.Producer.RiskWeight, null),
    ("Expected profit ($)", trades => trades.Expected.Profit, "F1"),
    ("CVaR ($)", trades => trades.Cvar, "F1")));
book.Chart(new Chart("The risk frontier", "CVaR at 0.95 ($)", "Expected profit ($)")
    .Line("β from 0 to 2", frontier, point => point.Trades.Cvar, point => point.Trades.Expected.Profit));
book.Chart(new[] { frontier[0], frontier[^2] }.Aggregate(
    new Chart($"Offer curves for hour {PeakHour}", "Price ($/MWh)", "Offer (MW)"),
    (chart, point) =>
        chart.Steps(
            $"β = {point.Trades.Producer.RiskWeight}", point.OfferCurve(PeakHour), step => step.Price, step => step.Quantity)));

book.Heading("Convergence");
book.Table(ResultTable.Of("How each run ended", cases.Zip(results, (each, result) => (each.Name, Result: result)),
    ("Run", run => run.Name, null),
    ("End", run => run.Result.End.ToString(), null),
    ("Rounds", run => run.Result.Rounds[^1].Round, null),
    ("Day-ahead at bus 5", run => DayAhead(run.Result), "F2"),
    ("Balancing at bus 5", run => Balancing(run.Result), "F2"),
    ("Shed (MWh)", run => run.Result.ExpectedShed, "F2"),
    ("Hours with an AC overload", run => run.Result.DayAhead.Periods.Count(period => period.Market.FitsAc == false), null)));
book.Chart(cases.Zip(results).Aggregate(
    new Chart("The mean day-ahead price by round", "Round", "Price ($/MWh)"),
    (chart, run) => chart.Line(run.First.Name, run.Second.Rounds, round => round.Round, round => round.DayAheadPrice)));

book.Heading("Findings");
book.Text("A difference counts if it is larger than the rounds' tolerance. 'Partly' is overall, but not at every step.");
book.Table(Finding.Table(
    Claim.Rises("Figures 2, 3", "Oligopoly raises the day-ahead price", [competition, oligopoly], DayAhead),
    Claim.Rises("Figures 2, 3", "Oligopoly raises the balancing price", [competition, oligopoly], Balancing),
    Claim.Rises("Conclusion", "The wind farm's own power raises the day-ahead price", [competition, windAlone], DayAhead),
    Claim.Rises("Conclusion", "The wind farm's own power raises the balancing price", [competition, windAlone], Balancing),
    Claim.Falls("Figures 2, 3", "Under oligopoly it buys less DR", [competition, oligopoly], Reduction),
    Claim.Falls("Figures 2, 3", "Under oligopoly the intraday price is lower", [competition, oligopoly], Intraday),
    Claim.Rises("Figures 4, 5", "The intraday market raises its profit", [byLevel[0], oligopoly], Profit),
    Claim.Rises("Figures 4, 5", "The intraday market raises its balancing income", [byLevel[0], oligopoly],
        result => Wind(result).Expected.BalancingIncome),
    Claim.Rises("Table I", "More DR raises its profit", byLevel, Profit),
    Claim.Falls("Table I", "Each further step of DR adds less", byLevel[1..],
        result => Profit(result) - Profit(byLevel[Array.IndexOf(byLevel, result) - 1]), scale: Profit(byLevel[0])),
    Claim.Rises("Table I", "More DR raises its CVaR", byLevel, result => Wind(result).Cvar),
    Claim.Rises("Table I", "More DR raises its day-ahead income", byLevel, result => Wind(result).Expected.DayAheadIncome),
    Claim.Falls("Table I", "DR lowers its imbalance cost", byLevel[..2], result => Wind(result).Expected.ImbalanceCost)));

Console.WriteLine($"Report: {book.Save(Folder)}");

OligopolyStudy Variant(int level, IBiddingRule rule, IBiddingRule? windRule = null)
{
    var provider = farm.DemandResponse! with { Participation = level / 100.0 };
    return ThirtyBusMarket.Study(
        days, farm with { DemandResponse = provider, Rule = windRule }) with
    { Rule = rule, Deviations = [] };
}

static string Label(string name, OligopolyResult result) => result.End == RoundsEnd.Settled ? name : $"{name} (not settled)";

WindTrades Wind(OligopolyResult result) => result.Agent(farm.Name).Wind!;

double Profit(OligopolyResult result) => Wind(result).Expected.Profit;

double Reduction(OligopolyResult result) =>
    Wind(result).Outcomes.Sum(outcome => outcome.Scenario.Probability * outcome.DemandResponse);

double DayAhead(OligopolyResult result) => hours.Average(t => result.DayAheadPrice(t, Bus));

double Balancing(OligopolyResult result) => hours.Average(t => result.BalancingPrice(t, Bus)!.Value);

double Intraday(OligopolyResult result) => hours.Average(result.IntradayPrice) ?? 0;

Chart Prices(string title, OligopolyResult result) => new Chart(title, "Hour", "Price ($/MWh)")
    .Line("Day-ahead", hours, t => t, t => result.DayAheadPrice(t, Bus))
    .Line("Balancing", hours, t => t, t => result.BalancingPrice(t, Bus))
    .Points("Intraday", hours, t => t, result.IntradayPrice);

Chart Income(string title, OligopolyResult result)
{
    var accounts = Wind(result)
        .Outcomes.GroupBy(outcome => outcome.Period, (t, all) => (Hour: t, Money: WindAccount.Expected(all))).ToList();
    return new Chart(title, "Hour", "Expected income ($)") { Stacked = true }
        .Bars("Day-ahead", accounts, each => each.Hour, each => each.Money.DayAheadIncome)
        .Bars("Intraday", accounts, each => each.Hour, each => -each.Money.IntradayCost)
        .Bars("Balancing", accounts, each => each.Hour, each => each.Money.BalancingIncome)
        .Bars("Imbalance", accounts, each => each.Hour, each => -each.Money.ImbalanceCost)
        .Line("Profit", accounts, each => each.Hour, each => each.Money.Profit);
}
