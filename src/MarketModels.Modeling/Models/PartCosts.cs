namespace MarketModels.Modeling;

/// <summary>
/// The costs that parts such as markets put into objectives, kept to notice when a new objective leaves one out. A cost counts
/// as kept while the objective names all its variables, with whatever coefficients.
/// </summary>
internal sealed class PartCosts
{
    private readonly List<(Model Level, string Part, QuadraticExpression Cost)> _added = [];
    private readonly Dictionary<(Model Level, int Column), string> _dropped = [];

    public string[] Warnings => _dropped.Count == 0 ? [] :
    [
        .. _dropped.GroupBy(entry => (entry.Key.Level, Part: entry.Value), entry => entry.Key.Column).Select(part =>
            $"The objective of '{part.Key.Level.Name}' leaves out the cost of {part.Key.Part}, such as that of " +
            $"{part.Key.Level.Store.ColumnName(part.Min())}, so its dispatch and prices ignore that cost. Minimize and " +
            "Maximize replace the objective; to add to it, use AddToObjective."),
    ];

    public void Add(Model level, string part, QuadraticExpression cost) => _added.Add((level, part, cost));

    public void ObjectiveReplaced(Model level, QuadraticExpression objective)
    {
        foreach (var (owner, part, cost) in _added)
        {
            if (owner == level)
                ColumnsOf(cost).ForEach(column => _dropped[(level, column)] = part);
        }
        ObjectiveExtended(level, objective);
    }

    public void ObjectiveExtended(Model level, QuadraticExpression term)
    {
        if (_dropped.Count > 0)
            ColumnsOf(term).ForEach(column => _dropped.Remove((level, column)));
    }

    public void CostSet(Model level, int column) => _dropped.Remove((level, column));

    private static List<int> ColumnsOf(QuadraticExpression expression) =>
    [
        .. expression.Linear.Terms.ToArray().Where(term => term.Coefficient != 0).Select(term => term.Column),
        .. expression.Products.ToArray().Where(product => product.Coefficient != 0)
            .SelectMany(product => new[] { product.First, product.Second }),
    ];
}
