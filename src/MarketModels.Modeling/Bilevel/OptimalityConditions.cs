namespace MarketModels.Modeling;

/// <summary>A slack and a multiplier, of which at least one must be zero, as columns and as a set of a derived model.</summary>
/// <param name="Set">The slack's column and then the multiplier's.</param>
/// <param name="Source">The dual that the multiplier stands for, as a <see cref="DualColumn"/> of the source.</param>
internal sealed record Pair(Sos1 Set, int Source)
{
    public int Slack => Set.Columns[0];

    public int Multiplier => Set.Columns[1];
}

/// <summary>
/// Replaces followers by their optimality conditions. Primal feasibility is the source's own rows; to it come signed multipliers,
/// stationarity, and either complementarity pairs or equal primal and dual objectives.
/// </summary>
internal sealed class OptimalityConditions
{
    private readonly ModelStore _source;
    private readonly ModelCopy _copy;
    private readonly Follower[] _followers;
    private readonly Multipliers _multipliers;
    private readonly Dictionary<int, int> _stationarity = [];
    private readonly List<Pair> _pairs = [];

    public OptimalityConditions(ModelStore source, Model? leader, Follower[] followers, IEnumerable<DualBound> bounds)
    {
        (_source, _followers, _copy) = (source, followers, new(source, source.Name));
        _copy.CopyColumns();
        _multipliers = new(source, _copy, followers);
        foreach (var bound in bounds)
            Impose(bound);
        _copy.CopyRows(InMultipliers);
        if (leader is not null)
        {
            _copy.SetObjective(leader, InMultipliers);
            source.Extrema.MakeExact(_copy.Model, followers.Select(follower => follower.Level).Prepend(leader));
        }
        foreach (var follower in followers)
            Array.ForEach(follower.ColumnBlocks, block => AddStationarity(follower, block));
    }

    private Problem Problem => _copy.Problem;

    /// <summary>Adds 0 ≤ slack ⊥ multiplier ≥ 0 for every side that can be slack.</summary>
    public DerivedModel WithPairs()
    {
        foreach (var (block, sides) in _multipliers.Families)
        {
            var open = Array.FindAll(sides, side => side.CanBeSlack);
            var slacks = AddSlacks(block, Array.FindAll(open, side => !IsOwnSlack(side)));
            foreach (var side in open)
            {
                int slack = IsOwnSlack(side) ? side.Terms[0].Column : slacks.Dequeue();
                _pairs.Add(new(new(block.NameOf(side.Multiplier, $"pair_{block.Name}"), [slack, side.Multiplier]), side.Source));
                Problem.Add(_pairs[^1].Set);
            }
        }
        return Finish();
    }

    /// <summary>Adds cost = dual objective for every follower, which must be linear.</summary>
    public DerivedModel WithEqualObjectives()
    {
        foreach (var follower in _followers)
        {
            var products = follower.Products.Concat(follower.Sides.SelectMany(side => side.Terms
                .Where(term => !follower.Owns(term.Column)).Select(term => new ProductTerm(term.Column, side.Multiplier, 1))));
            foreach (var product in products)
            {
                throw new InputException(
                    $"strong duality of '{follower.Level.Name}'",
                    $"it holds the product {ExpressionText.Of([product with { Coefficient = 1 }], [], 0, Problem.ColumnName)}, " +
                    "so it is not linear. Use the KKT form, or put a number in place of one factor.");
            }
            _copy.AddFamily(new(_copy.Model, "", _followers.Length > 1 ? follower.Level.Name : "", 0, null),
                [], "strong_duality", isRow: true);
            Problem.AddRow(0, 0, [
                .. follower.Columns.Select((column, position) => new Term(column, follower.Costs[position])),
                .. Multipliers.DualObjective(follower).Select(term => term with { Coefficient = -term.Coefficient })]);
        }
        return Finish();
    }

    private bool IsOwnSlack(LimitSide side) =>
        side is { Sign: 1, Limit: 0, Terms: [{ Coefficient: 1 } term] } && Problem.Lower[term.Column] == 0;

    private DerivedModel Finish() =>
        new(_copy.Model, _source, Image, new Conditions(_followers, _pairs, _stationarity));

    private LinearExpression Image(ModelStore store, int column) =>
        new(store, column >= 0 ? AppendList<Term>.Of(new Term(column, 1)) : AppendList<Term>.Of(_multipliers.Of(column)), 0);

    private QuadraticExpression InMultipliers(QuadraticExpression expression, int wanted, int? row)
    {
        var store = _copy.Model.Store;
        QuadraticExpression result = expression.Linear.Constant;
        foreach (var (column, coefficient) in expression.Linear.Terms)
            result += coefficient * Image(store, column);
        foreach (var (first, second, coefficient) in expression.Products)
            result += coefficient * Image(store, first) * Image(store, second);
        return result;
    }

    // Of a range's two multipliers at most one is not zero, so each carries the part of the bound on its own side of zero.
    private void Impose(DualBound bound)
    {
        foreach (var (column, factor) in _multipliers.Of(bound.Dual.Column))
        {
            var (lower, upper) = factor > 0
                ? (bound.Lower / factor, bound.Upper / factor)
                : (bound.Upper / factor, bound.Lower / factor);
            if (_multipliers.Of(bound.Dual.Column).Length > 1)
                upper = Math.Max(upper, 0);
            Problem.SetBounds(column, Math.Max(Problem.Lower[column], lower), Math.Min(Problem.Upper[column], upper));
        }
    }

    private void AddStationarity(Follower follower, Block block)
    {
        var columns = Enumerable.Range(block.Start, block.Count);
        _copy.AddFamily(block, columns, $"stationarity_{block.Name}", isRow: true);
        foreach (int column in columns)
        {
            double cost = follower.Costs[follower.PositionOf(column)];
            _stationarity[column] =
                Problem.AddRow(-cost, -cost, [.. follower.Gradients[column], .. Multipliers.Pull(follower, column)]);
        }
    }

    // slack = Sign · (terms − limit)
    private Queue<int> AddSlacks(Block multipliers, LimitSide[] sides)
    {
        var slacks = new Queue<int>();
        if (sides.Length == 0)
            return slacks;
        var members = sides.Select(side => side.Multiplier);
        _copy.AddFamily(multipliers, members, $"s_{multipliers.Name}", isRow: false);
        _copy.AddFamily(multipliers, members, $"slack_{multipliers.Name}", isRow: true);
        foreach (var side in sides)
        {
            int slack = Problem.AddColumn(0, WidthOf(side));
            Problem.AddRow(side.Limit, side.Limit, [.. side.Terms, new(slack, -side.Sign)]);
            slacks.Enqueue(slack);
        }
        return slacks;
    }

    private double WidthOf(LimitSide side) => DualColumn.Split(side.Source) switch
    {
        (DualKind.Row, int row) => Problem.RowUpper[row] - Problem.RowLower[row],
        (_, int column) => Problem.Upper[column] - Problem.Lower[column],
    };
}

/// <summary>What later steps need to know about the optimality conditions in a derived model.</summary>
/// <param name="Followers">Their columns have the same numbers in the source and in the derived model.</param>
/// <param name="Pairs">The complementarity pairs.</param>
/// <param name="Stationarity">The stationarity row of each follower's column.</param>
internal sealed record Conditions(Follower[] Followers, List<Pair> Pairs, Dictionary<int, int> Stationarity)
{
    public static Conditions None { get; } = new([], [], []);
}
