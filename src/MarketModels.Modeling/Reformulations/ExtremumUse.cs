namespace MarketModels.Modeling;

/// <summary>Finds the <see cref="Extrema"/> that an objective or a constraint could push away from their true values.</summary>
internal sealed class ExtremumUse(ModelStore store, List<Extremum> all)
{
    private readonly Dictionary<int, Extremum> _byColumn = all.ToDictionary(extremum => extremum.Column);
    private readonly HashSet<int> _pushed = [];

    private Problem Problem => store.Problem;

    public static InputException NotConvex(Extremum extremum, string need) => new(
        extremum.Name,
        $"the objective or a constraint gains from a {(extremum.Sign > 0 ? "higher" : "lower")} value of it, which takes " +
        $"binary variables, and {need}. Use Abs and Max as costs or under upper limits, and Min the other way round.");

    /// <summary>Those that are pushed and those inside them, in the order in which they were made.</summary>
    /// <exception cref="InputException">A follower would not be convex.</exception>
    public Extremum[] NeedingBinaries(IEnumerable<Model> levels)
    {
        foreach (var level in levels)
        {
            var objective = level.Objective;
            Visit(level, Term.Merge(objective.Linear.Terms), objective.Products, level.IsMaximizing, !level.IsMaximizing);
        }
        foreach (var block in store.RowBlocks)
        {
            for (int row = block.Start; row < block.Start + block.Count; row++)
            {
                Visit(block.Owner, Problem.Matrix[row].ToTerms(), store.RowProducts.GetValueOrDefault(row),
                    double.IsFinite(Problem.RowLower[row]), double.IsFinite(Problem.RowUpper[row]), row);
            }
        }
        foreach (var indicator in Problem.Indicators)
            Visit(user: null, indicator.Terms, [], double.IsFinite(indicator.Lower), double.IsFinite(indicator.Upper));
        _pushed.UnionWith(Problem.Sos1Sets.SelectMany(set => set.Columns));

        foreach (var extremum in Enumerable.Reverse(all))
        {
            if ((extremum.Sign > 0 ? Problem.Lower[extremum.Column] : -Problem.Upper[extremum.Column]) > extremum.Floor)
                Push(extremum, extremum.Block.Owner);
            if (_pushed.Contains(extremum.Column))
                _pushed.UnionWith(ColumnsIn(extremum));
        }
        return [.. all.Where(extremum => _pushed.Contains(extremum.Column))];
    }

    private static IEnumerable<int> ColumnsIn(Extremum extremum) =>
        extremum.Arguments.SelectMany(argument => Term.Merge(argument.Terms)).Select(term => term.Column);

    // A body gains from being higher if it is maximised or has a lower limit.
    private void Visit(
        Model? user, Term[] terms, ReadOnlySpan<ProductTerm> products, bool gainsHigher, bool gainsLower, int row = -1)
    {
        foreach (var (column, coefficient) in terms)
            Use(column, coefficient > 0, coefficient < 0);
        foreach (var (first, second, coefficient) in products.IsEmpty ? [] : ProductTerm.Merge(products))
        {
            UseTimes(first, coefficient, second);
            UseTimes(second, coefficient, first);
        }

        void UseTimes(int column, double coefficient, int factor)
        {
            var (positive, negative) = (factor < 0 || Problem.Upper[factor] > 0, factor < 0 || Problem.Lower[factor] < 0);
            Use(column, coefficient > 0 ? positive : negative, coefficient > 0 ? negative : positive);
        }

        void Use(int column, bool mayRaiseBody, bool mayLowerBody)
        {
            if (!_byColumn.TryGetValue(column, out var extremum) || extremum.HasRow(row))
                return;
            var (raises, lowers) = extremum.Sign > 0 ? (mayRaiseBody, mayLowerBody) : (mayLowerBody, mayRaiseBody);
            if (user is { Level: Level.Follower } && user != extremum.Block.Owner)
                TakeAsGiven(extremum, user);
            else if ((raises && gainsHigher) || (lowers && gainsLower))
                Push(extremum, user);
        }
    }

    // A leader may push a follower's y. The binaries then only pick, among the follower's optima, one with the true value.
    private void Push(Extremum extremum, Model? user)
    {
        if (user is { Level: Level.Follower })
            throw NotConvex(extremum, $"the follower '{user.Name}' must be convex");
        _pushed.Add(extremum.Column);
    }

    // A follower's answer to a given number may move the leader's objective either way.
    private void TakeAsGiven(Extremum extremum, Model follower)
    {
        if (DependsOn(extremum, follower))
        {
            throw new InputException(
                extremum.Name,
                $"the follower '{follower.Name}' would take it as given, though it depends on that follower's own variables. " +
                "Call Abs, Max or Min on the follower.");
        }
        _pushed.Add(extremum.Column);
    }

    private bool DependsOn(Extremum extremum, Model level) => ColumnsIn(extremum).Any(column =>
        column >= 0 && (store.ColumnBlock(column).Owner == level
            || (_byColumn.TryGetValue(column, out var inner) && DependsOn(inner, level))));
}
