using System.Runtime.InteropServices;

namespace MarketModels.Modeling;

/// <summary>Weight × (Σ terms)², with a positive weight. A lone term has the coefficient 1.</summary>
internal sealed record Square(double Weight, Term[] Terms);

/// <summary>
/// Writes the cost xᵀQx as Σ dₖ (Lₖ·x)² by the sparse factorisation Q = LDLᵀ, which exists with d ≥ 0 exactly when the cost
/// is convex. Elimination never joins columns of different connected blocks, so each block has its own squares.
/// </summary>
internal sealed class SumOfSquares
{
    // Both are relative to a diagonal of ones.
    private const double SmallestPivot = 1e-12, Rounding = 1e-9;
    private const int TermsShown = 8;

    private readonly Problem _problem;
    private readonly ProductTerm[] _products;
    private readonly double[] _scale, _diagonal;
    private readonly Dictionary<int, Dictionary<int, double>> _remaining = [];

    private SumOfSquares(Problem problem, ProductTerm[] products) =>
        (_problem, _products, _scale, _diagonal) =
            (problem, products, new double[problem.ColumnCount], new double[problem.ColumnCount]);

    /// <summary>The squares of the objective times its sign, or null if the request stopped.</summary>
    /// <exception cref="InputException">The objective is not convex.</exception>
    public static List<Square>? Of(Problem problem, SolveRequest request)
    {
        if (SquaredTotals.Split(problem) is ([_, ..] totals, var rest))
        {
            try
            {
                return new SumOfSquares(problem, rest).Factorise(request) is { } squares ? [.. totals, .. squares] : null;
            }
            catch (InputException)
            {
                // The whole may be convex though the rest is not.
            }
        }
        return new SumOfSquares(problem, problem.Products).Factorise(request);
    }

    private List<Square>? Factorise(SolveRequest request)
    {
        var squares = Load();
        var queue = new PriorityQueue<int, (int, int, int)>(_remaining.Keys.Select(column => (column, Rank(column))));
        while (queue.TryDequeue(out int pivot, out var rank))
        {
            if (!_remaining.TryGetValue(pivot, out var row) || rank != Rank(pivot) || _diagonal[pivot] <= SmallestPivot)
                continue;
            if (request.Stop is not null)
                return null;
            squares.Add(Eliminate(pivot, row));
            foreach (int column in row.Keys)
                queue.Enqueue(column, Rank(column));
        }
        foreach (var (column, row) in _remaining)
        {
            if (_diagonal[column] < -Rounding || row.Values.Any(value => Math.Abs(value) > Rounding))
                throw NotConvex(column);
        }
        return squares;
    }

    // Returns the squares that stand alone, and keeps the rest, scaled to a diagonal of ones.
    private List<Square> Load()
    {
        var products = _products;
        foreach (var (column, _, coefficient) in products.Where(product => product.First == product.Second))
        {
            if (_problem.Sign * coefficient < 0)
                throw NotConvex(column);
            (_scale[column], _diagonal[column]) = (Math.Sqrt(_problem.Sign * coefficient), 1);
        }
        foreach (var (first, second, coefficient) in products.Where(product => product.First != product.Second))
        {
            if (_scale[first] == 0 || _scale[second] == 0)
                throw NotConvex(_scale[first] == 0 ? first : second);
            RowOf(first)[second] = RowOf(second)[first] = _problem.Sign * coefficient / (2 * _scale[first] * _scale[second]);
        }
        return [.. products.Where(product => !_remaining.ContainsKey(product.First))
            .Select(product => new Square(_problem.Sign * product.Coefficient, [new(product.First, 1)]))];

        Dictionary<int, double> RowOf(int column) => CollectionsMarshal.GetValueRefOrAddDefault(_remaining, column, out _) ??= [];
    }

    // Large pivots first keeps a semidefinite matrix from looking indefinite; among them, short rows first keeps L sparse.
    private (int, int, int) Rank(int column) =>
        ((int)-Math.Log10(Math.Max(_diagonal[column], SmallestPivot)), _remaining[column].Count, column);

    private Square Eliminate(int pivot, Dictionary<int, double> row)
    {
        _remaining.Remove(pivot);
        double size = _diagonal[pivot];
        var entries = row.Where(entry => Math.Abs(entry.Value) > 1e-14).ToArray();
        foreach (int column in row.Keys)
            _remaining[column].Remove(pivot);
        foreach (var (column, value) in entries)
        {
            _diagonal[column] -= value * value / size;
            var target = _remaining[column];
            foreach (var (other, otherValue) in entries)
            {
                if (other != column)
                    CollectionsMarshal.GetValueRefOrAddDefault(target, other, out _) -= value * otherValue / size;
            }
        }
        double scale = _scale[pivot];
        return new(
            size * scale * scale,
            [new(pivot, 1), .. entries.Select(entry => new Term(entry.Key, entry.Value / size * _scale[entry.Key] / scale))]);
    }

    // Names the connected block of the column at fault, nearest terms first.
    private InputException NotConvex(int column)
    {
        var byColumn = _problem.Products.SelectMany(product => new[] { (product.First, product), (product.Second, product) })
            .ToLookup(entry => entry.Item1, entry => entry.product);
        var (block, seen) = (new List<int> { column }, new HashSet<int> { column });
        for (int next = 0; next < block.Count; next++)
            block.AddRange(byColumn[block[next]].SelectMany(product => new[] { product.First, product.Second }).Where(seen.Add));
        var terms = block.SelectMany(member => byColumn[member]).Distinct().ToArray();
        var shown = terms.Take(TermsShown).OrderBy(term => (term.First, term.Second)).ToArray();
        string text = ExpressionText.Of(shown, [], 0, _problem.ColumnName)
            + (terms.Length > TermsShown ? $" with {terms.Length - TermsShown} more connected terms" : "");
        var (shape, sense) = _problem.Maximize ? ("concave", "maximised") : ("convex", "minimised");
        return new(
            "objective",
            $"{text} is not {shape}, so it cannot be {sense}. Check the signs and the sense, or use {nameof(PiecewiseLinear)}.");
    }
}
