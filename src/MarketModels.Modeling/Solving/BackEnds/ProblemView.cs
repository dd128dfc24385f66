namespace MarketModels.Modeling.BackEnds;

/// <summary>
/// A problem as an engine reads it: optimise Offset + Cost·x + Σ Products, with RowLower ≤ A·x ≤ RowUpper and
/// Lower ≤ x ≤ Upper. A missing limit is infinite, and a lower limit may pass its upper one by a rounding error.
/// </summary>
/// <remarks>
/// The view is live and copies no array, so a span holds only until the solve returns. Between solves, numbers may change and
/// continuous columns and rows may be added. Nothing is removed. Integrality, products, sets and indicators stay as they are
/// for the life of an engine.
/// </remarks>
public sealed class ProblemView
{
    private readonly Problem _problem;

    internal ProblemView(Problem problem) => _problem = problem;

    /// <summary>The number of columns, at least one.</summary>
    public int ColumnCount => _problem.ColumnCount;

    /// <summary>The number of rows.</summary>
    public int RowCount => _problem.RowCount;

    /// <summary>Each column's lower bound.</summary>
    public ReadOnlySpan<double> Lower => _problem.Lower;

    /// <summary>Each column's upper bound.</summary>
    public ReadOnlySpan<double> Upper => _problem.Upper;

    /// <summary>Each column's coefficient in the objective.</summary>
    public ReadOnlySpan<double> Cost => _problem.Cost;

    /// <summary>Whether each column must be a whole number. Its bounds need not be.</summary>
    public ReadOnlySpan<bool> IsInteger => _problem.IsInteger;

    /// <summary>Each row's lower limit.</summary>
    public ReadOnlySpan<double> RowLower => _problem.RowLower;

    /// <summary>Each row's upper limit.</summary>
    public ReadOnlySpan<double> RowUpper => _problem.RowUpper;

    /// <summary>The matrix as compressed sparse rows: where each row's entries begin, and then the number of entries.</summary>
    public ReadOnlySpan<int> RowStarts => _problem.Matrix.Starts;

    /// <summary>Each entry's column. They rise within a row, which may be empty.</summary>
    public ReadOnlySpan<int> EntryColumns => _problem.Matrix.Columns;

    /// <summary>Each entry's coefficient, which is not zero.</summary>
    public ReadOnlySpan<double> EntryValues => _problem.Matrix.Values;

    /// <summary>Whether the objective is maximised.</summary>
    public bool Maximize => _problem.Maximize;

    /// <summary>The objective's constant.</summary>
    public double Offset => _problem.Offset;

    /// <summary>Whether there are integers, SOS1 sets, indicators or bilinears, in which case no duals are asked for.</summary>
    public bool IsDiscrete => _problem.IsDiscrete;

    /// <summary>The quadratic part of the objective, in order of first and then second column, with no pair twice.</summary>
    public IReadOnlyList<ProductView> Products =>
        field ??= [.. _problem.Products.Select(product => new ProductView(product))];

    /// <summary>The SOS1 sets.</summary>
    public IReadOnlyList<Sos1View> Sos1Sets => field ??= [.. _problem.Sos1Sets.Select(set => new Sos1View(set))];

    /// <summary>The indicator constraints.</summary>
    public IReadOnlyList<IndicatorView> Indicators =>
        field ??= [.. _problem.Indicators.Select(indicator => new IndicatorView(indicator))];

    /// <summary>The equations that make a column a product. Where there are any, the objective is linear.</summary>
    public IReadOnlyList<BilinearView> Bilinears =>
        field ??= [.. _problem.Bilinears.Select(bilinear => new BilinearView(bilinear))];

    /// <summary>Start values for a search, by column. They are a hint, and may be partial or infeasible.</summary>
    public IReadOnlyDictionary<int, double> Start => field ??= _problem.Start.AsReadOnly();

    /// <summary>One coefficient of the matrix, or zero.</summary>
    public double Coefficient(int row, int column) => _problem.Matrix[row].At(column);

    /// <summary>Whether a point meets all bounds and constraints as closely as the library's check asks.</summary>
    /// <param name="values">A value for each column. Integrality is not looked at.</param>
    public bool IsFeasible(ReadOnlySpan<double> values)
    {
        ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, ColumnCount);
        return SolutionCheck.PrimalFault(_problem, values) is null;
    }

    /// <summary>Starts to record what changes from now on, for an engine that solves warm. Dispose the result to stop.</summary>
    public ProblemChanges Watch() => new(_problem.Watch());
}
