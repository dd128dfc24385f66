namespace MarketModels.Modeling;

/// <summary>How a derived model says that a slack or its multiplier is zero.</summary>
public enum Complementarity
{
    /// <summary>
    /// As an SOS1 set. A back end without those gets big-M rows where a bound is proven, and branching elsewhere.
    /// </summary>
    Sos1,

    /// <summary>As a binary with two indicator constraints.</summary>
    Indicator,

    /// <summary>As a binary with two big-M rows, from proven or declared bounds. A missing bound is an error.</summary>
    BigM,

    /// <summary>By the library's own branch and bound on the pairs, on every back end. It needs no bound.</summary>
    Branching,
}

/// <summary>
/// A single-level model that was derived from another, with the map from that one's variables and duals. Each step leaves
/// this model as it is and returns a new one.
/// </summary>
public sealed class DerivedModel
{
    private readonly ModelStore _source;
    private readonly Func<ModelStore, int, LinearExpression> _image;
    private readonly (int Columns, int Rows) _sourceSize;

    internal DerivedModel(Model model, ModelStore source, Func<ModelStore, int, LinearExpression> image, Conditions conditions) =>
        (Model, _source, _image, Conditions, _sourceSize) =
            (model, source, image, conditions, (source.Problem.ColumnCount, source.Problem.RowCount));

    private DerivedModel(Model model, DerivedModel earlier) =>
        (Model, _source, _image, Conditions, _sourceSize) =
            (model, earlier._source, earlier._image, earlier.Conditions, earlier._sourceSize);

    /// <summary>The derived model, to print, export, extend or solve. Multipliers carry the dual tags as their names.</summary>
    public Model Model { get; }

    internal Conditions Conditions { get; }

    /// <summary>
    /// What stands here for a variable or a dual of the source. An inequality's multiplier is never negative, as in a paper, so a
    /// dual may be its negative.
    /// </summary>
    public LinearExpression Of(Variable source)
    {
        ModelStore.Common(_source, source.Store);
        var (kind, index) = source.Column >= 0 ? (DualKind.LowerBound, source.Column) : DualColumn.Split(source.Column);
        if (index >= (kind == DualKind.Row ? _sourceSize.Rows : _sourceSize.Columns))
            throw new InputException(source.Name, "it was added after this model was derived. Derive it again.");
        if (source.Column < 0 && _source.Describe(source.Column).Block.Owner.Level == Level.Leader)
            throw new InputException(source.Name, "only followers have duals.");
        return _image(Model.Store, source.Column);
    }

    /// <summary>Replaces price times quantity, in the objective and in constraints, by its exact linear form.</summary>
    /// <exception cref="InputException">A product has no such form. The message names it.</exception>
    public DerivedModel WithLinearRevenue() =>
        new(ModelCopy.Of(Model, new PriceTimesQuantity(Conditions, Model.Problem).Linearize).Model, this);

    /// <summary>
    /// Bounds every slack and multiplier for which a bound can be proven, and adds rows that state the merit order. Both speed up
    /// the search, and neither loses the optimum.
    /// </summary>
    /// <param name="solver">Solves the small LPs that the proofs need.</param>
    /// <param name="cancellationToken">Stops early, with fewer bounds.</param>
    public DerivedModel WithDerivedBounds(Solver solver, CancellationToken cancellationToken = default) =>
        WithDerivedBounds(solver ?? throw new ArgumentNullException(nameof(solver)),
            new SolveRequest(SolveOptions.Default, null, cancellationToken));

    /// <summary>Writes all complementarity pairs in one form.</summary>
    /// <exception cref="InputException">
    /// A big-M has no bound. <see cref="WithDerivedBounds(Solver, CancellationToken)"/> comes first.
    /// </exception>
    public DerivedModel WithComplementarity(Complementarity form) => WithComplementarity(_ => form);

    /// <summary>Writes each complementarity pair in the form chosen for its dual, which is one of the source's.</summary>
    public DerivedModel WithComplementarity(Func<Variable, Complementarity> formOf)
    {
        ArgumentNullException.ThrowIfNull(formOf);
        return new(PairWriter.Write(Model, Conditions.Pairs, pair => formOf(new(_source, pair.Source))), this);
    }

    /// <summary>The derived model's name, sense and size.</summary>
    public override string ToString() => Model.ToString();

    internal DerivedModel WithLinearRevenueWherePossible() =>
        new(ModelCopy.Of(Model, new PriceTimesQuantity(Conditions, Model.Problem).LinearizeWherePossible).Model, this);

    internal DerivedModel WithDerivedBounds(Solver solver, SolveRequest request)
    {
        var copy = ModelCopy.Of(Model).Model;
        DerivedBounds.Tighten(copy, Conditions, solver, request);
        MeritOrder.AddRows(copy, Conditions);
        return new(copy, this);
    }
}
