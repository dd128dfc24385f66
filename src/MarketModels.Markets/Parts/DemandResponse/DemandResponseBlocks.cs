using MarketModels.Modeling;
using static MarketModels.Modeling.Algebra;

namespace MarketModels.Markets;

/// <summary>Load reduction on offer at one price.</summary>
/// <param name="Quantity">The most it reduces, in MW.</param>
/// <param name="Price">What it asks for a MWh.</param>
public readonly record struct DemandResponseBlock(double Quantity, double Price);

/// <summary>Buys any part of a provider's blocks of load reduction for one hour. Each block is paid its own price.</summary>
/// <param name="Blocks">The blocks.</param>
/// <param name="Capacity">The most that all blocks reduce together, in MW.</param>
public sealed record DemandResponseBlocks(IReadOnlyList<DemandResponseBlock> Blocks, double Capacity = double.PositiveInfinity)
    : IComponent<BlockPurchases>
{
    /// <inheritdoc/>
    public BlockPurchases AddTo(Model model)
    {
        ArgumentNullException.ThrowIfNull(model);
        if (!(Capacity >= 0))
            throw new InputException("demand response capacity", $"it is {Labels.Number(Capacity)}; expected zero or more.");
        foreach (var (index, block) in Blocks.Index())
        {
            SeriesBinder.Checked(block.Quantity, $"demand response block {index + 1}, quantity", least: 0);
            SeriesBinder.Checked(block.Price, $"demand response block {index + 1}, price");
        }

        var numbers = Set.Range("k", 1, Blocks.Count);
        var bought = model.AddVariables("reduction", numbers, lower: 0, upper: k => Blocks[k - 1].Quantity);
        if (double.IsFinite(Capacity))
            model.AddConstraint("reduction_capacity", Sum(bought) <= Capacity);
        return new(bought, Sum(bought), Sum(numbers, k => Blocks[k - 1].Price * bought[k]));
    }
}

/// <summary><see cref="DemandResponseBlocks"/> inside a model.</summary>
/// <param name="Blocks">The MW bought of each block, counted from 1.</param>
/// <param name="Total">The MW bought of all blocks.</param>
/// <param name="Cost">What the blocks are paid. Put it in the objective.</param>
public sealed record BlockPurchases(VariableFamily<int> Blocks, LinearExpression Total, LinearExpression Cost);
