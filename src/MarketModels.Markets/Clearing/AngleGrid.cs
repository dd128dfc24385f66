using MarketModels.Modeling;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Markets;

/// <summary>A DC grid in full: an angle and a balance for each bus, and a flow for each line.</summary>
internal sealed class AngleGrid
{
    /// <summary>Adds the grid to a model. With <paramref name="boundsFlows"/>, the lines' limits bound the flows.</summary>
    public AngleGrid(Model model, DcNetwork network, IEnumerable<Injection> injections, double[] withdrawals, bool boundsFlows)
    {
        var buses = Set.Of("n", network.Buses.Select(bus => bus.Number));
        var lines = Set.Of("l", network.Lines.Select(line => line.Number));
        var references = network.References.Select(index => buses[index]).ToHashSet();

        // Angles are scaled by the power base, which keeps the coefficients near 1.
        var angle = model.AddVariables(
            "θ", buses, n => references.Contains(n) ? 0 : double.NegativeInfinity,
            n => references.Contains(n) ? 0 : double.PositiveInfinity, lowerDual: "γ⁻", upperDual: "γ⁺");
        Flow = model.AddVariables(
            "f", lines, l => boundsFlows ? network.MinFlow[lines.IndexOf(l)] : double.NegativeInfinity,
            l => boundsFlows ? network.MaxFlow[lines.IndexOf(l)] : double.PositiveInfinity, lowerDual: "β⁻", upperDual: "β⁺");
        model.AddConstraints("flow", lines, l => FlowLaw(lines.IndexOf(l)), dual: "β");

        var terms = injections.Concat(Enumerable.Range(0, lines.Count).SelectMany(Ends)).ToLookup(term => term.Bus);
        Balance = model.AddConstraints("balance", buses, n => BalanceAt(buses.IndexOf(n)), dual: "λ");

        Relation FlowLaw(int l) => Flow.At(l)
            - network.Susceptance[l] / network.Grid.BaseMva * (angle.At(network.Ahead[l]) - angle.At(network.Behind[l]))
            == network.FlowOffset[l];

        Injection[] Ends(int l) => [new(network.From[l], Flow.At(l), -1), new(network.To[l], Flow.At(l), 1)];

        Relation BalanceAt(int bus) => Sum(terms[bus], term => term.Factor * term.Variable) == withdrawals[bus];
    }

    /// <summary>The MW on each line, by its number.</summary>
    public VariableFamily<int> Flow { get; }

    /// <summary>The balance of each bus, by its number.</summary>
    public ConstraintFamily<int> Balance { get; }
}
