// GlopSolver.cs teaches the library to solve LPs on GLOP. All else here is what the library builds on that.
using MarketModels.Modeling;
using OwnBackEnd;

var solver = new GlopSolver();
Console.WriteLine($"Solving on {solver}");

var model = new Model("dispatch");
var (coal, gas) = (model.AddVariable("coal", 0, 100), model.AddVariable("gas", 0, 100));
var balance = model.AddConstraint("balance", coal + gas == 120);
model.Minimize(20 * coal + 50 * gas);
Console.WriteLine($"Linear costs: the price is {solver.Solve(model).Dual(balance):F2}");

model.Minimize(20 * coal + 0.2 * coal * coal + 50 * gas);
Console.WriteLine($"Quadratic costs: coal makes {solver.Solve(model).Value(coal):F2} MW");

var on = model.AddVariable("on", kind: VariableKind.Binary);
model.AddIndicator("minimum", on, gas >= 60);
model.AddConstraint("capacity", gas <= 100 * on);
Console.WriteLine($"With a minimum output: gas makes {solver.Solve(model).Value(gas):F2} MW");

model.SetRightHandSide(balance, 250);
Console.WriteLine(solver.FindConflict(model));

// A producer of 80 MW offers into a market for 60 MW, in which a rival asks 50.
var game = new BilevelModel("offering");
var offer = game.Leader.AddVariable("offer", 0, 300);
var market = game.AddFollower("market");
var (own, rival) = (market.AddVariable("own", 0, 80), market.AddVariable("rival", 0, 100));
var demand = market.AddConstraint("demand", own + rival == 60);
market.Minimize(offer * own + 50 * rival);
game.Leader.Maximize(demand.Dual * own);
Console.WriteLine($"A price maker earns {solver.Solve(game).Objective:F2}");
