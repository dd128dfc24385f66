// A wind farm with a battery moves the price on the IEEE 33-bus feeder. It limits its ramps, and guards against its worst days.
// The whole model is composed of parts: 24 hours, 81 scenarios, and no KKT condition.
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;
using MarketModels.Studies;
using OfferingSamples;
using static MarketModels.Modeling.Algebra;

const double Capacity = 10, Ramp = 2, RiskWeight = 0.5, Level = 0.9;
var solver = new HighsSolver();
var days = DayScenarios.ForWindFarm(seed: 1, count: 81);
var (scenarios, hours) = (days.Scenarios, days.Periods);

// The price at the farm's bus as its sales rise, in each of the 1,944 markets.
var market = Feeder.Study(days, response: 0.2, pv: 0.3);
var staircases = ProgressBar.Run("Tracing prices", progress => market.TraceStaircases(solver, progress: progress));

var model = new Model("wind farm with a battery");
var sales = model.Add(new PriceMaker(staircases, Capacity, PriceCap: 300));

var battery = new Storage(Power: 3, Energy: 8) { ChargeEfficiency = 0.95, DischargeEfficiency = 0.95, Initial = 4 };
var stores = scenarios.ToDictionary(s => s, s => model.Add(battery.Over(hours), s));

// A rule of our own: what clears may change by no more than 2 MW from hour to hour, whatever the scenario.
var later = hours.Where(t => t > 1);
model.AddConstraints("ramp", scenarios, later, (s, t) => -Ramp <= sales.Cleared[s, t] - sales.Cleared[s, t - 1] <= Ramp);

// What the wind and the battery give, less what was sold, is settled at the regulating prices.
var profit = scenarios.ToDictionary(s => s, s => Sum(hours, t =>
{
    var deviation = Capacity * days["wind"][s, t] + stores[s].Output(t) - sales.Cleared[s, t];
    var settlement = model.Add(new RegulatingSettlement(deviation, days["up"][s, t], days["down"][s, t]), (s, t));
    return sales.Revenue[s, t] + settlement.Income;
}));

var expected = Sum(scenarios, s => s.Probability * profit[s]);
var risk = model.Add(new Cvar(days, Level, s => profit[s]));
model.Maximize(expected + RiskWeight * risk.Value);

// A ramp in every scenario ties the hours tightly together. Without it, the default gap of 0.1% is quickly reached.
var solution = solver.Solve(model, new() { Gap = 0.01, Threads = Environment.ProcessorCount });
if (!solution.HasValues)
{
    Console.WriteLine($"There is no plan: {solution}");
    return 1;
}

Console.WriteLine(ResultTable.Of(
    "Offer to submit", hours,
    ("Hour", t => t, null),
    ("Offer", t => sales.Offer(solution, t).ToString(), null),
    ("Mean cleared (MW)", t => Mean(s => sales.Cleared[s, t]), "F2"),
    ("Mean level (MWh)", t => Mean(s => stores[s].Level[t]), "F2")));

// The offers meet the staircases once more, outside the model.
double steepest = scenarios.Max(s => later.Max(t => Math.Abs(Cleared(s, t) - Cleared(s, t - 1))));
Console.WriteLine($"Expected profit {solution.Value(expected):F2}, and {risk.ValueIn(solution):F2} on the worst 10% of days");
Console.WriteLine($"The steepest ramp in any scenario is {steepest:F3} MW");
Console.WriteLine($"{solution.Status} in {solution.Elapsed.TotalSeconds:F1} s, within {solution.Gap:P3} of the bound");
return 0;

double Mean(Func<Scenario, LinearExpression> value) => solution.Value(Sum(scenarios, s => s.Probability * value(s)));

double Cleared(Scenario s, int t) => staircases[s, t].Clear(sales.Offer(solution, t)).Cleared;
