namespace MarketModels.Modeling;

/// <summary>A range that a follower's dual is taken to lie in.</summary>
/// <param name="Dual">The dual.</param>
/// <param name="Lower">Its lowest value.</param>
/// <param name="Upper">Its highest value.</param>
public sealed record DualBound(Variable Dual, double Lower, double Upper);

/// <summary>
/// A leader who decides first, and followers who each answer with an optimum of their own convex problem. Where a follower has
/// several optima, the leader's favourite counts. Build it from one thread; while it does not change, any may solve it.
/// </summary>
public sealed class BilevelModel
{
    private readonly List<Model> _followers = [];
    private readonly List<DualBound> _declared = [];

    /// <summary>Creates a model with an empty leader and no followers.</summary>
    public BilevelModel(string name = "bilevel") => Leader = new(name, new ModelStore(name), Level.Leader);

    /// <summary>The upper level. It may have integers, and may use the followers' variables and duals anywhere.</summary>
    public Model Leader { get; }

    /// <summary>The lower levels, in the order they were added.</summary>
    public IReadOnlyList<Model> Followers => _followers.AsReadOnly();

    internal IReadOnlyList<DualBound> DeclaredBounds => _declared;

    /// <summary>Bounds that are known to keep some optimum of this leader, so that no answer rests on them.</summary>
    internal List<DualBound> ProvenBounds { get; } = [];

    /// <summary>
    /// Adds a lower level: a continuous LP or convex QP. Variables of other levels may stand in its constraints, and times its
    /// own variables in its objective; it takes them as given.
    /// </summary>
    public Model AddFollower(string name)
    {
        _followers.Add(new(name, Leader.Store, Level.Follower));
        return _followers[^1];
    }

    /// <summary>
    /// Asserts a range for a follower's dual, where none follows from the model. A wrong one gives a wrong optimum, so every
    /// certificate lists it.
    /// </summary>
    public void DeclareBound(Variable dual, double lower, double upper)
    {
        ModelStore.Common(Leader.Store, dual.Store);
        if (dual.Column >= 0 || Leader.Store.Describe(dual.Column).Block.Owner.Level != Level.Follower)
            throw new InputException(dual.Name, "this is not a follower's dual. Bound other variables in the model itself.");
        if (!(lower <= upper && lower < double.PositiveInfinity && upper > double.NegativeInfinity))
            throw new InputException(dual.Name, $"no number lies between {Labels.Number(lower)} and {Labels.Number(upper)}.");
        _declared.Add(new(dual, lower, upper));
    }

    /// <summary>A line for each level, with its sense and size.</summary>
    public override string ToString() => string.Join('\n', _followers.Prepend(Leader));
}
