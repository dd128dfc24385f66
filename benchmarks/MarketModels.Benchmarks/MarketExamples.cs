using MarketModels.Markets;
using MarketModels.Modeling;

namespace MarketModels.Benchmarks;

/// <summary>The market models on which back ends are compared.</summary>
internal static class MarketExamples
{
    private static readonly Dictionary<string, Lazy<Func<Model>>> Builders = new()
    {
        ["clear 118 QP"] = new(() => Clearing(Read(Inputs.Grid118Quadratic))),
        ["clear 2000 LP"] = new(() => Clearing(LinearGrid())),
        ["clear 2000 QP"] = new(() => Clearing(Read(Inputs.Grid2000Quadratic))),
        ["clear 2383 LP"] = new(() => Clearing(Read(Inputs.Grid2383Linear))),
        ["commit 73 MILP"] = new(() => Commitment(Inputs.CommitmentJune, hours: 3)),
    };

    public static IEnumerable<string> Names => Builders.Keys;

    public static Func<Model> Builder(string name) => Builders[name].Value;

    /// <summary>A grid of 2,000 buses, with each unit's cost made linear at its marginal cost in mid-range.</summary>
    public static Grid LinearGrid()
    {
        var grid = Read(Inputs.Grid2000Quadratic);
        return grid.With(generators: grid.Generators.Select(unit => unit with
        {
            Cost = CostCurve.Linear(unit.Cost!.LinearTerm + unit.Cost.QuadraticTerm * (unit.MinOutput + unit.MaxOutput)),
        }));
    }

    private static Grid Read(Input grid) => Matpower.Read(grid.Path);

    private static Func<Model> Commitment(Input days, int hours)
    {
        var whole = PglibUc.Read(days.Path);
        var market = new CommitmentMarket(whole.Units, whole.Periods.Take(hours));
        return () => new CommitmentModel(market, new MarketRules()).Model;
    }

    private static Func<Model> Clearing(Grid grid) => () =>
    {
        var model = new Model();
        model.Add(new DayAheadMarket(grid));
        return model;
    };
}
