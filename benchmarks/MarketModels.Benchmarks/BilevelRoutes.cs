using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Benchmarks;

/// <summary>
/// The feeder study as one bilevel model on HiGHS, building included: a follower for each hour of each scenario, and expected
/// profit + CVaR at 0.9, to a gap of 0.1%. A solve is stopped after a minute.
/// </summary>
[OneRun]
public class BilevelRoutes
{
    private static readonly SolveOptions Options = new() { Gap = 1e-3, TimeLimit = TimeSpan.FromMinutes(1) };

    private OfferingInputs _inputs = null!;

    [Params(3, 9, 27, 81)]
    public int Scenarios { get; set; }

    [GlobalSetup]
    public void TakeTheFirstDays()
    {
        var whole = Inputs.FeederWind.ReadOffering();
        var first = whole.Scenarios.Scenarios.Take(Scenarios).ToList();
        double weight = first.Sum(s => s.Probability);
        var days = ScenarioSet.Create(first.Select(s => (s.Name, s.Probability / weight)), whole.Scenarios.PeriodCount)
            .FilledFrom(whole.Scenarios);
        _inputs = new(whole with { Scenarios = days });
    }

    [Benchmark(Baseline = true)]
    public void Staircases() =>
        Figures.Record(this, "Result", ResultOf(new HighsSolver().Solve(Game(), Options), BilevelRoute.Staircases));

    [Benchmark]
    public void Kkt() =>
        Figures.Record(this, "Result", ResultOf(new HighsSolver().SolveByKkt(Game(), Options), BilevelRoute.Kkt));

    private static FormattableString ResultOf(BilevelSolution solution, BilevelRoute route)
    {
        if (solution.Route != route)
            throw new InvalidOperationException($"The route is {solution.Route}: {solution.RouteReason}");
        if (!solution.HasValues)
            return $"{solution.Status}, no solution";
        return $"{solution.Status}, {solution.Objective:F2}, gap {solution.Gap:P2}";
    }

    private BilevelModel Game()
    {
        var (game, days, producer) = (new BilevelModel(), _inputs.Study.Scenarios, _inputs.Study.Producer);
        var prices = game.Leader.AddVariables("α", days.Periods, producer.PriceFloor, producer.PriceCap);
        var offered = game.Leader.AddVariables("Q", days.Periods, 0, producer.Capacity);
        var profits = days.Scenarios.ToDictionary(day => day, day => Sum(days.Periods, t =>
        {
            var market = game.AddFollower($"{day}, {t}").Add(_inputs.Markets!.At(day.Index, t), (day, t));
            var (cleared, plant) = (market.AddOffer(producer.Bus, prices[t], offered[t]), _inputs.PlantAt(day.Index, t));
            var settlement =
                game.Leader.Add(new RegulatingSettlement(plant.Output - cleared, plant.Up, plant.Down), (day, t));
            return market.Price(producer.Bus) * cleared + settlement.Income;
        }));
        var risk = game.Leader.Add(new Cvar(days, 0.9, day => profits[day]));
        game.Leader.Maximize(Sum(days.Scenarios, day => day.Probability * profits[day]) + risk.Value);
        return game;
    }
}
