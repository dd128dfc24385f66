namespace MarketModels.Modeling;

/// <summary>
/// Removes products of duals and primals exactly. At every KKT point, two kinds of expression are zero:
/// Iⱼ = xⱼ · (stationarity of xⱼ) and Rₖ = Signₖ · dₖ · (termsₖ − limitₖ). In T + Σ wⱼ Iⱼ + Σ vₖ Rₖ, the product xⱼ·dₖ has the
/// coefficient Tⱼₖ − Signₖ Aₖⱼ (wⱼ − vₖ). Asking that to be zero fixes the weights of a whole block up to one constant, and
/// products with the leader's variables fix that. It finds every multiple of the leader's revenue, in time linear in the block.
/// </summary>
internal sealed class PriceTimesQuantity(Conditions conditions, Problem problem)
{
    private const double Rounding = 1e-10;

    private readonly Dictionary<int, Follower> _owners =
        conditions.Followers.SelectMany(follower => follower.Columns, (follower, column) => (column, follower)).ToDictionary();

    private readonly Dictionary<int, (Follower Follower, LimitSide Side)> _sides = conditions.Followers
        .SelectMany(follower => follower.Sides, (follower, side) => (side.Multiplier, (follower, side))).ToDictionary();

    /// <summary>An equal expression with no products left but convex ones.</summary>
    /// <exception cref="InputException">There is none.</exception>
    public QuadraticExpression Linearize(QuadraticExpression expression, int wanted, int? row)
    {
        var result = WithAllBlocks(expression, wanted, row);
        if (FirstNonConvex(result, wanted, row) is not { } left)
            return result;
        var products = ProductTerm.Merge(expression.Products);
        bool isWritten = Array.Exists(products, product => (product.First, product.Second) == (left.First, left.Second));
        throw LeaderProducts.Refusal(problem, isWritten ? left : Culprit(products, left), row, "");
    }

    /// <summary>The same if there is one. Otherwise only those blocks are rewritten whose products get easier by it.</summary>
    public QuadraticExpression LinearizeWherePossible(QuadraticExpression expression, int wanted, int? row)
    {
        var result = WithAllBlocks(expression, wanted, row);
        return FirstNonConvex(result, wanted, row) is null ? result : WithBlocks(expression, (block, target) =>
        {
            // A product with a binary can stay, so it need not decide the weights.
            Func<int, bool>[] choices =
                [_ => true, column => !SwitchedProducts.Applies(problem, new(column, column, 1)), _ => false];
            var (best, change) = choices.Select(mayPin => new WeightedBlock(block, target, wanted, mayPin))
                .Select(weights => (Weights: weights, Change: ChangeInDifficulty([.. weights.Products()], target, wanted)))
                .MinBy(choice => choice.Change);
            return change.CompareTo((0, 0)) < 0 ? best : null;
        });
    }

    private static (int, int) Key(int first, int second) => (Math.Min(first, second), Math.Max(first, second));

    private static ProductTerm[] WithoutRounding(ProductTerm[] products) =>
    [
        .. products.GroupBy(product => Key(product.First, product.Second))
            .Where(
                same =>
                    Math.Abs(same.Sum(product => product.Coefficient)) > Rounding * same.Max(
                        product => Math.Abs(product.Coefficient)))
            .Select(same => new ProductTerm(same.Key.Item1, same.Key.Item2, same.Sum(product => product.Coefficient))),
    ];

    private ProductTerm? FirstNonConvex(QuadraticExpression expression, int wanted, int? row) =>
        LeaderProducts.FirstNonConvex(problem, ProductTerm.Merge(expression.Products), wanted, row);

    private QuadraticExpression WithAllBlocks(QuadraticExpression expression, int wanted, int? row) =>
        FirstNonConvex(expression, wanted, row) is null
            ? expression
            : WithBlocks(expression, (block, target) => new(block, target, wanted, _ => true));

    // Adds the identities of each block that a product touches, at the weights chosen for it, if any.
    private QuadraticExpression WithBlocks(
        QuadraticExpression expression, Func<FollowerBlock, Dictionary<(int, int), double>, WeightedBlock?> weigh)
    {
        var products = ProductTerm.Merge(expression.Products);
        var target = products.ToDictionary(product => (product.First, product.Second), product => product.Coefficient);
        var (linear, done, left) = (new List<Term>(), new HashSet<int>(), new List<ProductTerm>());
        foreach (var (follower, start) in products.SelectMany(Near).Where(near => !done.Contains(near.Column)))
        {
            var (columns, sides) = follower.BlockOf(start);
            done.UnionWith(columns);
            if (weigh(new(follower, columns, sides), target) is not { } block)
                continue;
            linear.AddRange(block.LinearTerms());
            left.AddRange(block.Products());
        }
        var added = new LinearExpression(expression.Linear.Store, AppendList<Term>.Of([.. linear]), 0);
        return new(expression.Linear + added, AppendList<ProductTerm>.Of(WithoutRounding([.. products, .. left])));
    }

    // By how many the products that need a global search, and then those that need binaries, grow if these are added. A
    // new product for the global search rules them out: it would hold a limit's multiplier, which often has no bound.
    private (int Global, int Switched) ChangeInDifficulty(ProductTerm[] added, Dictionary<(int, int), double> target, int wanted)
    {
        ProductTerm[] before = [.. added.Select(product => Key(product.First, product.Second)).Distinct()
            .Where(target.ContainsKey).Select(key => new ProductTerm(key.Item1, key.Item2, target[key]))];
        var after = WithoutRounding([.. before, .. added]);
        return Count(Array.FindAll(after, product => !target.ContainsKey((product.First, product.Second))), false) > 0
            ? (1, 0)
            : (Count(after, false) - Count(before, false), Count(after, true) - Count(before, true));

        int Count(ProductTerm[] products, bool switched) => products.Count(product =>
            !LeaderProducts.IsConvexSquare(product, wanted) && SwitchedProducts.Applies(problem, product) == switched);
    }

    private IEnumerable<(Follower Follower, int Column)> Near(ProductTerm product) =>
        ColumnNear(product.First).Concat(ColumnNear(product.Second));

    private IEnumerable<(Follower Follower, int Column)> ColumnNear(int column) =>
        _owners.TryGetValue(column, out var owner) ? [(owner, column)]
        : _sides.TryGetValue(column, out var found)
            ? found.Side.Terms.Where(term => found.Follower.Owns(term.Column))
                .Take(1).Select(term => (found.Follower, term.Column))
        : [];

    // A product that only the rewriting brought in is blamed on one of the user's own in the same block.
    private ProductTerm Culprit(ProductTerm[] products, ProductTerm leftOver)
    {
        var block = Near(leftOver).Take(1).SelectMany(near => near.Follower.BlockOf(near.Column).Columns).ToHashSet();
        return products.FirstOrDefault(product => Near(product).Any(near => block.Contains(near.Column)), leftOver);
    }

    private sealed record FollowerBlock(Follower Follower, List<int> Columns, List<LimitSide> Sides);

    /// <summary>The weights w and v of one independent block.</summary>
    private sealed class WeightedBlock
    {
        private readonly Follower _follower;
        private readonly Dictionary<int, double> _w = [];
        private readonly Dictionary<LimitSide, double> _v = new(ReferenceEqualityComparer.Instance);

        public WeightedBlock(FollowerBlock block, Dictionary<(int, int), double> target, int wanted, Func<int, bool> mayPin)
        {
            (_follower, var columns, var sides) = block;
            foreach (int column in columns.Where(column => !_w.ContainsKey(column)))
                Spread(column, target);
            double shift = Pins(block, target, column => !_follower.Owns(column) && mayPin(column))
                .Cast<double?>().FirstOrDefault() ?? FreeShift(columns, wanted);
            columns.ForEach(column => _w[column] = Shifted(_w[column], shift));
            sides.ForEach(side => _v[side] = Shifted(_v[side], shift));
        }

        public IEnumerable<Term> LinearTerms() =>
            _w.Select(weight => new Term(weight.Key, weight.Value * _follower.Costs[_follower.PositionOf(weight.Key)]))
                .Concat(_v.Select(weight => new Term(weight.Key.Multiplier, -weight.Value * weight.Key.Sign * weight.Key.Limit)));

        public IEnumerable<ProductTerm> Products() =>
            _w.Where(weight => weight.Value != 0)
                .SelectMany(weight => _follower.Gradients[weight.Key].Concat(Multipliers.Pull(_follower, weight.Key)),
                    (weight, term) => new ProductTerm(weight.Key, term.Column, weight.Value * term.Coefficient))
                .Concat(_v.Where(weight => weight.Value != 0).SelectMany(weight => weight.Key.Terms,
                    (weight, term) =>
                        new ProductTerm(weight.Key.Multiplier, term.Column, weight.Value * weight.Key.Sign * term.Coefficient)));

        private static double Shifted(double weight, double shift) =>
            Math.Abs(weight + shift) <= Rounding * Math.Abs(shift) ? 0 : weight + shift;

        // Along a tree of entries: wⱼ − vₖ = Tⱼₖ / (Signₖ Aₖⱼ). Whether the other entries agree shows in what is left over.
        private void Spread(int start, Dictionary<(int, int), double> target)
        {
            var queue = new Queue<int>([start]);
            _w[start] = 0;
            while (queue.TryDequeue(out int column))
            {
                foreach (var (side, coefficient) in _follower.Entries[column].Where(entry => !_v.ContainsKey(entry.Side)))
                {
                    _v[side] = _w[column] - Difference(side, new(column, coefficient));
                    foreach (var term in side.Terms.Where(term => _follower.Owns(term.Column) && !_w.ContainsKey(term.Column)))
                    {
                        _w[term.Column] = _v[side] + Difference(side, term);
                        queue.Enqueue(term.Column);
                    }
                }
            }

            double Difference(LimitSide side, Term term) =>
                target.GetValueOrDefault(Key(term.Column, side.Multiplier)) / (side.Sign * term.Coefficient);
        }

        // The shifts that would each remove one product with a given variable.
        private IEnumerable<double> Pins(FollowerBlock block, Dictionary<(int, int), double> target, Func<int, bool> pins) =>
            block.Sides.SelectMany(side => side.Terms.Where(term => pins(term.Column)), (side, term) =>
                    -target.GetValueOrDefault(Key(term.Column, side.Multiplier)) / (side.Sign * term.Coefficient) - _v[side])
                .Concat(block.Columns.SelectMany(
                    column => _follower.Gradients[column].Where(term => pins(term.Column)), (column, term) =>
                    -target.GetValueOrDefault(Key(term.Column, column)) / term.Coefficient - _w[column]));

        // With nothing to pin it, the shift gives all squares the sign that is wanted, or else leaves the fewest terms.
        private double FreeShift(List<int> columns, int wanted) =>
            wanted != 0 && columns.FindAll(_follower.Gradients.Contains) is [_, ..] curved
                ? -wanted * curved.Max(column => wanted * _w[column])
                : -_w.Values.CountBy(weight => weight).MaxBy(count => count.Value).Key;
    }
}
