// Two games as textbooks write them: Cournot competition, which has no leader, and a merchant who builds transmission.
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Studies;
using static MarketModels.Modeling.Algebra;

var solver = new HighsSolver();

Console.WriteLine("# Ten Cournot firms over a day, with ramp limits\n");
var cournot = new BilevelModel("Cournot");
var (hours, firms) = (Set.Range("t", 1, 24), Set.Range("f", 1, 10));
var players = firms.ToDictionary(f => f, f => cournot.AddFollower($"firm {f}"));
var output = firms.ToDictionary(f => f, f => players[f].AddVariables($"q{f}", hours, lower: 0, upper: 150));

// Each firm sees the price fall with its own output, and takes the others' as given.
LinearExpression Price(int t) => 110 - 40 * Math.Cos(t * Math.PI / 12) - 0.1 * Sum(firms, f => output[f][t]);
foreach (int f in firms)
{
    players[f].AddConstraints($"ramp{f}", Set.Range("t", 2, 24), t => -8 <= output[f][t] - output[f][t - 1] <= 8);
    players[f].Maximize(Sum(hours, t => (Price(t) - Cost(f)) * output[f][t]));
}
var equilibrium = solver.Solve(cournot);
Console.WriteLine(ResultTable.Of(
    "Equilibrium", firms.Zip(equilibrium.Certificate.Followers, (f, check) => (Firm: f, Check: check)).ToList(),
    ("Firm", row => row.Firm, null),
    ("Cost", row => Cost(row.Firm), "F0"),
    ("MWh", row => equilibrium.Value(Sum(output[row.Firm])), "F1"),
    ("Profit", row => row.Check.Objective, "F2"),
    ("Gain from deviating", row => row.Check.Gap, "F6")));
Console.WriteLine(
    $"Route: {equilibrium.Route}. The price is {equilibrium.Value(Price(24)):F2} at midnight " +
    $"and {equilibrium.Value(Price(12)):F2} at noon.\n");

Console.WriteLine("# A merchant builds circuits of 20 MW between two zones\n");
var zones = new Grid("two zones", [new Bus(1, Load: 40), new Bus(2, Load: 100)], lines: []);
Order[] offers =
[
    Order.Sell("hydro", bus: 1, quantity: 90, price: 10), Order.Sell("coal", bus: 1, quantity: 100, price: 25),
    Order.Sell("gas", bus: 2, quantity: 70, price: 35), Order.Sell("oil", bus: 2, quantity: 100, price: 50),
];
var merchant = new BilevelModel("merchant");
var circuits = merchant.Leader.AddVariable("circuits", lower: 0, upper: 4, VariableKind.Integer);
var market = merchant.AddFollower("market").Add(new DayAheadMarket(zones, offers));
market.AddInjection(bus: 1, -20 * circuits);
market.AddInjection(bus: 2, 20 * circuits);

// Each circuit narrows the spread that it lives on.
var spread = market.Price(2) - market.Price(1);
var plans = ((double[])[50, 300, 900]).Select(cost =>
{
    merchant.Leader.Maximize(20 * circuits * spread - cost * circuits);
    return (Cost: cost, Solution: solver.Solve(merchant));
}).ToList();
Console.WriteLine(ResultTable.Of(
    "Investment", plans,
    ("Cost of a circuit", plan => plan.Cost, "F0"),
    ("Circuits", plan => plan.Solution.Value(circuits), "F0"),
    ("Spread", plan => plan.Solution.Value(spread), "F2"),
    ("Profit", plan => plan.Solution.Objective, "F2")));
Console.WriteLine(plans[1].Solution.Certificate);

static double Cost(int firm) => 15 + 3 * firm;
