using MarketModels.Highs;
using MarketModels.Modeling;

namespace MarketModels.Scenarios.Tests;

public sealed class RiskTests
{
    private static readonly double[] Profits = [100, -50, 20, 20], Probabilities = [0.6, 0.1, 0.2, 0.1];

    [TestCase(0.95, -50)]
    [TestCase(0.9, -50)]
    [TestCase(0.8, -15)]
    [TestCase(0, 61)]
    public void Cvar_is_the_mean_of_the_worst_cases(double level, double expected) =>
        Assert.That(Risk.Cvar(Profits, level, Probabilities), Is.EqualTo(expected).Within(1e-9));

    [Test]
    public void Cvar_of_a_normal_profit_has_its_closed_form()
    {
        var normal = Distribution.Normal(100, 10);
        var profits = Enumerable.Range(0, 20_000).Select(i => normal.Quantile((i + 0.5) / 20_000));

        Assert.That(Risk.Cvar(profits, 0.95), Is.EqualTo(100 - 20.627).Within(0.01));
    }

    [Test]
    public void Quantiles_and_exceedance_step_at_the_outcomes()
    {
        double[] tenths = [.. Enumerable.Range(1, 10).Select(i => (double)i)];
        var curve = Risk.ExceedanceCurve(Profits, Probabilities);

        Assert.That(tenths.Select(i => Risk.Quantile(tenths, i / 10, tenths.Select(_ => 0.1))), Is.EqualTo(tenths));
        Assert.That(Risk.Quantile(Profits, 0.41, Probabilities), Is.EqualTo(100));
        Assert.That(Risk.Exceedance(Profits, 20, Probabilities), Is.EqualTo(0.6).Within(1e-12));
        Assert.That(curve.Select(point => point.Outcome), Is.EqualTo(new[] { -50, 20, 100 }));
        Assert.That(curve.Select(point => point.Probability), Is.EqualTo(new[] { 0.9, 0.6, 0 }).Within(1e-12));
        Assert.That(() => Risk.Cvar(Profits, 95), Throws.TypeOf<InputException>().With.Message.Contains("such as 0.95"));
    }

    [Test]
    public void The_component_finds_the_best_hedge_on_a_grid() => Seeded.Check(20, random =>
    {
        var set = ScenarioSet.Create([0.05, 0.1, 0.15, 0.3, 0.4], 1).With("spot", (_, _) => random.Next(-20, 120));
        double level = 0.95 * random.NextDouble();
        double Measured(double share) => Risk.Cvar(set.Scenarios.Select(s => 30 * share + set["spot"][s, 1] * (1 - 2 * share)),
            level, set.Scenarios.Select(s => s.Probability));

        var model = new Model();
        var hedged = model.AddVariable("x", 0, 1);
        var cvar = model.Add(new Cvar(set, level, s => 30 * hedged + set["spot"][s, 1] * (1 - 2 * hedged)));
        model.Maximize(cvar.Value);
        var solution = new HighsSolver().Solve(model);

        Assert.That(solution.Objective, Is.EqualTo(Measured(solution.Value(hedged))).Within(1e-6));
        Assert.That(solution.Objective, Is.EqualTo(Enumerable.Range(0, 101).Max(i => Measured(i / 100.0))).Within(1e-6));
    });

    [Test]
    public void The_component_takes_a_leaders_price_times_a_quantity()
    {
        var model = new Model("leader", new ModelStore("game"), Level.Leader);
        var (price, quantity) = (model.AddVariable("price", 0, 10), model.AddVariable("quantity", 0, 5));
        var set = ScenarioSet.EquallyLikely(2, 1);
        var cvar = model.Add(new Cvar(set, 0.5, s => price * quantity - s.Index));

        var (first, second, coefficient) = model.Store.RowProducts[cvar.Tail[set.Scenarios[1]].Row].Single();
        Assert.That((first, second, coefficient), Is.EqualTo((price.Column, quantity.Column, 1.0)));
    }

    [Test]
    public void The_CVaR_of_a_solution_is_right_at_any_weight([Values(0, 1)] double weight)
    {
        var model = new Model();
        var sold = model.AddVariable("sold", 0, 2);
        var cvar = model.Add(new Cvar(ScenarioSet.EquallyLikely(4, 1), 0.5, s => (s.Index + 1) * sold));
        model.Maximize(sold + weight * cvar.Value);

        Assert.That(cvar.ValueIn(new HighsSolver().Solve(model)), Is.EqualTo((2 + 4) / 2).Within(1e-9));
    }
}
