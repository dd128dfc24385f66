using MarketModels.Modeling;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Scenarios;

/// <summary>
/// The conditional value at risk of profits B, as a part of a model: ξ − Σ π η / (1 − level), with η ≥ ξ − B and η ≥ 0.
/// </summary>
public sealed class Cvar : IComponent<CvarTerms>
{
    private readonly ScenarioSet _scenarios;
    private readonly double _level;
    private readonly Func<Scenario, QuadraticExpression> _profit;

    /// <summary>Creates the part.</summary>
    /// <param name="scenarios">The scenarios and their probabilities.</param>
    /// <param name="level">The confidence level: 0.95 looks at the worst 5%.</param>
    /// <param name="profit">
    /// The profit in a scenario; for a cost, its negative. It may be quadratic wherever the model takes a quadratic row, as a
    /// bilevel leader takes a price times a quantity.
    /// </param>
    public Cvar(ScenarioSet scenarios, double level, Func<Scenario, QuadraticExpression> profit)
    {
        ArgumentNullException.ThrowIfNull(scenarios);
        ArgumentNullException.ThrowIfNull(profit);
        Risk.CheckLevel(level);
        (_scenarios, _level, _profit) = (scenarios, level, profit);
    }

    /// <inheritdoc/>
    public CvarTerms AddTo(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        Variable threshold = model.AddVariable("threshold");
        var shortfall = model.AddVariables("shortfall", _scenarios.Scenarios, lower: 0);
        var profits = new Dictionary<Scenario, QuadraticExpression>();
        var tail = model.AddConstraints(
            "tail", _scenarios.Scenarios, s => (profits[s] = _profit(s)) + shortfall[s] - threshold >= 0);
        LinearExpression value = threshold - Sum(_scenarios.Scenarios, s => s.Probability / (1 - _level) * shortfall[s]);
        return new CvarTerms(value, threshold, shortfall, tail) { Measured = (profits, _level) };
    }
}

/// <summary>What <see cref="Cvar"/> adds to a model.</summary>
/// <param name="Value">
/// At most the CVaR, and equal to it when the objective rewards it. Maximise it or bound it from below. To read the CVaR of a
/// solution, use <see cref="ValueIn"/>.
/// </param>
/// <param name="Threshold">ξ, which settles on the value at risk.</param>
/// <param name="Shortfall">η, by how much a scenario's profit falls below ξ.</param>
/// <param name="Tail">The rows η ≥ ξ − B.</param>
public sealed record CvarTerms(
    LinearExpression Value, Variable Threshold, VariableFamily<Scenario> Shortfall, ConstraintFamily<Scenario> Tail)
{
    internal (Dictionary<Scenario, QuadraticExpression> Profits, double Level)? Measured { get; init; }

    /// <summary>The CVaR of the profits in a solution, whatever weight it has in the objective, 0 included.</summary>
    /// <exception cref="InvalidOperationException">The solution has no values, or no <see cref="Cvar"/> made this.</exception>
    public double ValueIn(Solution solution)
    {
        ArgumentNullException.ThrowIfNull(solution);
        var (profits, level) = Measured
            ?? throw new InvalidOperationException("These terms know no profits. Get them from model.Add(new Cvar(…)).");
        return Risk.Cvar(profits.Values.Select(profit => solution.Value(profit)), level, profits.Keys.Select(s => s.Probability));
    }
}
