namespace MarketModels.Modeling;

public sealed partial class Model
{
    /// <summary>The absolute value, exact wherever it is used. As a cost or under an upper limit, it keeps an LP an LP.</summary>
    /// <inheritdoc cref="Max(LinearExpression[])" path="/remarks"/>
    public LinearExpression Abs(LinearExpression expression) => AddExtremum("abs", 1, [expression, -expression], floor: 0);

    /// <summary>The largest, exact wherever it is used. As a cost or under an upper limit, it keeps an LP an LP.</summary>
    /// <remarks>Any other use is solved with binary variables, so that the solution has no duals.</remarks>
    public LinearExpression Max(params LinearExpression[] expressions) => AddExtremum("max", 1, expressions);

    /// <inheritdoc cref="Max(LinearExpression[])"/>
    public LinearExpression Max<T>(IEnumerable<T> over, Func<T, LinearExpression> term) => Max([.. over.Select(term)]);

    /// <summary>The smallest, exact wherever it is used. As a benefit or above a lower limit, it keeps an LP an LP.</summary>
    /// <inheritdoc cref="Max(LinearExpression[])" path="/remarks"/>
    public LinearExpression Min(params LinearExpression[] expressions) => AddExtremum("min", -1, expressions);

    /// <inheritdoc cref="Min(LinearExpression[])"/>
    public LinearExpression Min<T>(IEnumerable<T> over, Func<T, LinearExpression> term) => Min([.. over.Select(term)]);

    private LinearExpression AddExtremum(string name, int sign, LinearExpression[] arguments, double floor = -Infinity)
    {
        ArgumentNullException.ThrowIfNull(arguments);
        if (arguments.Length == 0)
            throw new InputException(name, "it has no arguments; expected at least one. Look for an empty set.");
        foreach (var argument in arguments)
        {
            CheckUsable(argument);
            if (!(Math.Abs(argument.Constant) < Problem.InfiniteLimit))
                throw new InputException(name, $"an argument has the constant {Labels.Number(argument.Constant)}, too large.");
            if (argument.Terms.IsEmpty)
                floor = Math.Max(floor, sign * argument.Constant);
        }
        if (Array.TrueForAll(arguments, argument => argument.Terms.IsEmpty))
            return sign * floor;
        if (arguments is [var only])
            return only;

        var block = AddColumns(
            name, keys: null, sign > 0 ? (floor, Infinity) : (-Infinity, -floor), VariableKind.Continuous, null, null);
        Store.Extrema.Add(new(block, sign, [.. arguments], floor));
        return new Variable(Store, block.Start);
    }
}
