using System.Numerics;

namespace MarketModels.Modeling;

/// <summary>
/// The primal simplex method in whole numbers, which has no rounding and no tolerances, and is quick enough for small LPs only.
/// </summary>
/// <remarks>
/// The variables are the columns and the rows' activities, scaled until all data are whole. The tableau T and the determinant
/// D &gt; 0 say D · basicᵢ = Σⱼ Tᵢⱼ · nonbasicⱼ, and T's last row is the objective. A pivot on p = T[r, c] makes each other entry
/// (Tᵢⱼ·p − T[i, c]·T[r, j]) / D, which is whole (Edmonds, 1967). While limits are broken, the sum of the excesses is minimised.
/// </remarks>
internal sealed class ExactSimplex
{
    // A feasible point this far out comes from rounding in the data, such as two rows that were meant to be parallel.
    private const double Remote = 1e15;

    private readonly Problem _problem;
    private readonly BigInteger[][] _tableau;
    private readonly BigInteger?[] _lower, _upper;
    private readonly BigInteger[] _nonbasicValues;
    private readonly int[] _basic, _nonbasic, _rowPlaces;
    private readonly int _valuePlaces, _rows, _columns;
    private BigInteger _determinant = 1;

    /// <param name="problem">An LP with no empty range.</param>
    /// <param name="leeway">How far each limit is moved outwards, as a share of its size.</param>
    public ExactSimplex(Problem problem, double leeway = 0)
    {
        (_problem, _rows, _columns) = (problem, problem.RowCount, problem.ColumnCount);
        double[][] dense =
        [
            .. Enumerable.Range(0, _rows)
                .Select(row => Enumerable.Range(0, _columns).Select(column => problem.Matrix[row].At(column)).ToArray()),
            [.. problem.Cost],
        ];
        _rowPlaces = Array.ConvertAll(dense, row => WholeNumbers.PlacesOf(row.Where(entry => entry != 0)));
        _tableau = [.. dense.Zip(
            _rowPlaces, (row, places) => Array.ConvertAll(row, entry => entry == 0 ? 0 : WholeNumbers.Of(entry, places)))];

        double[] upper = [.. problem.Upper, .. problem.RowUpper], lower = [.. problem.Lower, .. problem.RowLower];
        for (int k = 0; k < upper.Length; k++)
        {
            lower[k] = Math.Min(lower[k], upper[k]) * (1 - Math.CopySign(leeway, lower[k]));
            upper[k] *= 1 + Math.CopySign(leeway, upper[k]);
        }
        _valuePlaces = WholeNumbers.PlacesOf([.. lower, .. upper]);
        (_lower, _upper) = ([.. lower.Select(Limit)], [.. upper.Select(Limit)]);
        (_nonbasic, _basic) = ([.. Enumerable.Range(0, _columns)], [.. Enumerable.Range(_columns, _rows)]);
        _nonbasicValues = Array.ConvertAll(_nonbasic, column => _lower[column] ?? _upper[column] ?? 0);

        BigInteger? Limit(double limit, int variable) => double.IsFinite(limit)
            ? WholeNumbers.Of(limit, _valuePlaces + (variable < _columns ? 0 : _rowPlaces[variable - _columns]))
            : null;
    }

    /// <summary>Null if the request stops it, the budget runs out, or the only feasible points are remote.</summary>
    /// <param name="budget">The most products of 64-bit words, roughly. Unlike time, it is the same on every run.</param>
    /// <param name="request">Limits the time.</param>
    public Outcome? Solve(long budget, SolveRequest request)
    {
        bool stalled = false, wasFeasible = false;
        while (request.Stop is null && budget > 0)
        {
            var values = Array.ConvertAll(_tableau[.._rows], ValueOf);
            int[] excess = [.. values.Select((value, row) =>
                value < _lower[_basic[row]] * _determinant ? -1 : value > _upper[_basic[row]] * _determinant ? 1 : 0)];
            bool isFeasible = Array.TrueForAll(excess, side => side == 0);
            if (isFeasible && !wasFeasible && Array.Exists(Point(values), value => Math.Abs(value) >= Remote))
                return null;
            wasFeasible = isFeasible;
            if (Entering(isFeasible ? null : excess, byLeastNumber: stalled) is not var (column, direction))
                return isFeasible ? new(SolveStatus.Optimal, Point(values), Duals()) : new(SolveStatus.Infeasible);
            if (Blocking(column, direction, values, excess) is not { } block)
                return new(SolveStatus.Unbounded);
            if (block.Row >= 0)
                Pivot(block.Row, column);
            (_nonbasicValues[column], stalled) = (block.Limit, block.Distance.IsZero);
            long words = 4 + _determinant.GetBitLength() / 64;
            budget -= (_rows + 1L) * _columns * words * words;
        }
        return null;
    }

    // D times the value of a row's variable.
    private BigInteger ValueOf(BigInteger[] row)
    {
        BigInteger sum = 0;
        for (int column = 0; column < _columns; column++)
            sum += row[column] * _nonbasicValues[column];
        return sum;
    }

    // The steepest way down. After a step of no length it is the one with the least number, which rules out cycling (Bland).
    private (int Column, int Direction)? Entering(int[]? excess, bool byLeastNumber)
    {
        (int Column, int Direction)? best = null;
        BigInteger steepest = 0;
        for (int column = 0; column < _columns; column++)
        {
            BigInteger slope = excess is null ? (int)_problem.Sign * _tableau[_rows][column] : 0;
            for (int row = 0; row < excess?.Length; row++)
                slope += excess[row] * _tableau[row][column];
            if (slope.IsZero || _nonbasicValues[column] == (slope.Sign < 0 ? _upper : _lower)[_nonbasic[column]])
                continue;
            var size = BigInteger.Abs(slope);
            if (best is not var (rival, _) || (byLeastNumber ? _nonbasic[column] < _nonbasic[rival] : size > steepest))
                (best, steepest) = ((column, -slope.Sign), size);
        }
        return best;
    }

    // The first limit that a variable meets, from inside or outside. The row is −1 for the entering variable's own limit.
    private Block? Blocking(int column, int direction, BigInteger[] values, int[] excess)
    {
        Block? first = (direction > 0 ? _upper : _lower)[_nonbasic[column]] is { } own
            ? new(-1, own, BigInteger.Abs(own - _nonbasicValues[column]), 1)
            : null;
        foreach (int row in Enumerable.Range(0, _rows).OrderBy(row => _basic[row]))
        {
            int move = direction * _tableau[row][column].Sign, side = excess[row] == 0 ? move : excess[row];
            if (move == 0 || move == excess[row] || (side > 0 ? _upper : _lower)[_basic[row]] is not { } limit)
                continue;
            var block = new Block(
                row, limit, BigInteger.Abs(limit * _determinant - values[row]), BigInteger.Abs(_tableau[row][column]));
            if (first is null || block.Distance * first.Speed < first.Distance * block.Speed)
                first = block;
        }
        return first;
    }

    private void Pivot(int row, int column)
    {
        var pivotRow = _tableau[row];
        int sign = pivotRow[column].Sign;
        var size = BigInteger.Abs(pivotRow[column]);
        for (int k = 0; k < _columns; k++)
            pivotRow[k] = k == column ? sign * _determinant : -sign * pivotRow[k];
        foreach (var other in _tableau.Where(other => other != pivotRow))
        {
            var factor = other[column];
            for (int k = 0; k < _columns; k++)
                other[k] = k == column ? sign * factor : (other[k] * size + factor * pivotRow[k]) / _determinant;
        }
        (_basic[row], _nonbasic[column], _determinant) = (_nonbasic[column], _basic[row], size);
    }

    private double[] Point(BigInteger[] values)
    {
        var (point, unit) = (new double[_columns + _rows], BigInteger.Pow(10, _valuePlaces));
        for (int column = 0; column < _columns; column++)
            point[_nonbasic[column]] = WholeNumbers.Ratio(_nonbasicValues[column], unit);
        for (int row = 0; row < _rows; row++)
            point[_basic[row]] = WholeNumbers.Ratio(values[row], _determinant * unit);
        return point[.._columns];
    }

    private double[] Duals()
    {
        double[] duals = new double[_rows];
        for (int column = 0; column < _columns; column++)
        {
            if (_nonbasic[column] - _columns is >= 0 and int row)
            {
                duals[row] = WholeNumbers.Ratio(
                    _tableau[_rows][column] * BigInteger.Pow(10, _rowPlaces[row]),
                    _determinant * BigInteger.Pow(10, _rowPlaces[_rows]));
            }
        }
        return duals;
    }

    private sealed record Block(int Row, BigInteger Limit, BigInteger Distance, BigInteger Speed);
}
