namespace MarketModels.Modeling;

/// <summary>
/// The LP in which each cost c·x + q·x² is replaced by chords: x is the sum of a fixed number of pieces, each a copy of its
/// column, and the piece from a to b costs c + q·(a + b). The outer pieces reach the bounds, so the LP has the QP's feasible
/// set. Only bounds and costs change between rounds, so it stays warm and does not grow.
/// </summary>
internal sealed class Chords : IDisposable
{
    private const int PiecesEachSide = 3, Copies = 2 * PiecesEachSide - 1;

    // Most QPs are solved within this many rounds, and narrowing each column on its own is quickest for those.
    private const int QuickRounds = 8;

    // Breakpoints on each side of the centre, in widths.
    private static readonly double[] Even = [0, 1, 2, double.PositiveInfinity], Spreading = [0, 1, 4, double.PositiveInfinity];

    private readonly Problem _problem;
    private readonly ProductTerm[] _squares;
    private readonly Mirror _mirror;
    private readonly BackEndEngine _engine;
    private readonly int[] _firstCopy;
    private readonly double[] _centres, _widths;
    private double[] _steps = Even;
    private bool _isCold = true;
    private int _rounds;

    // How far the slope of a piece without an end lies from the marginal cost at the centre, at least.
    private double _steepness;

    public Chords(Solver solver, Problem problem)
    {
        (_problem, _squares, _mirror) = (problem, problem.Products, new(problem, keepIntegers: false));
        (_centres, _widths) = (new double[_squares.Length], new double[_squares.Length]);
        _firstCopy = new int[problem.ColumnCount];
        foreach (var square in _squares)
        {
            _firstCopy[square.First] = _mirror.Problem.ColumnCount;
            for (int copy = 0; copy < Copies; copy++)
                _mirror.Problem.AddColumn(0, 0);
        }
        _engine = solver.CreateEngine(_mirror.Problem);
    }

    public bool IsStale => _mirror.IsStale;

    /// <summary>Catches up with the problem and draws wide chords, around an earlier optimum if there is one.</summary>
    public void Begin(double[]? earlier)
    {
        _mirror.CatchUp(WithCopies);
        double price = 1;
        foreach (double cost in _problem.Cost)
            price = Math.Max(price, Math.Abs(cost));
        (_steepness, _steps, _rounds) = (10 * price, earlier is null ? Even : Spreading, 0);
        for (int k = 0; k < _squares.Length; k++)
        {
            int column = _squares[k].First;
            double lower = _problem.Lower[column], range = _problem.Upper[column] - lower;

            // Over this distance the marginal cost moves by about the largest price.
            double reach = Math.Min(price / Math.Abs(_squares[k].Coefficient), 1e6);
            bool isNarrow = range <= 100 * reach;
            _centres[k] = earlier?[column] ?? (isNarrow ? lower + range / 2 : 0);
            _widths[k] = (isNarrow && range > 0 ? range : reach) / (earlier is null ? 2 * PiecesEachSide : 32);
        }
    }

    public Outcome Solve(SolveRequest request)
    {
        for (int k = 0; k < _squares.Length; k++)
            Draw(k);

        // On many copies in few rows, presolve takes far longer than the simplex method. A careful solve skips it.
        bool skipPresolve = _isCold && _squares.Length > 100 * _problem.RowCount;
        var outcome = _engine.Solve(skipPresolve ? request with { Careful = true } : request);
        _isCold = false;
        if (outcome.Values is { } values)
        {
            foreach (var (column, _, _) in _squares)
            {
                for (int copy = 0; copy < Copies; copy++)
                    values[column] += values[_firstCopy[column] + copy];
            }
        }
        return _mirror.Restrict(outcome);
    }

    /// <summary>
    /// Centres the chords on an answer, with a breakpoint where each marginal cost equals its price. Returns the largest
    /// relative distance between the two.
    /// </summary>
    public double Narrow(Outcome outcome)
    {
        double[] reduced = SolutionCheck.ReducedCosts(_problem, outcome.Values, outcome.Duals);
        double mismatch = 0, priceGap = 0;
        for (int k = 0; k < _squares.Length; k++)
        {
            var (column, _, coefficient) = _squares[k];
            double value = outcome.Values![column], curvature = 2 * Math.Abs(coefficient);
            double distance = Math.Abs(Clamp(column, value - reduced[column] / (2 * coefficient)) - value);
            double marginal = _problem.Cost[column] + 2 * coefficient * value;
            priceGap = Math.Max(priceGap, curvature * distance);
            mismatch = Math.Max(mismatch, curvature * distance / Math.Max(1, Math.Abs(marginal)));
            (_centres[k], _widths[k]) = (value, Math.Max(Math.Max(distance, _widths[k] / 6), 1e-9 / Math.Max(1, curvature)));
        }
        if (++_rounds > QuickRounds)
            WidenTo(priceGap / 4);
        _steps = Spreading;
        return mismatch;
    }

    /// <summary>Raises the slopes of the pieces without an end. False if they are as steep as a solver can take.</summary>
    public bool Steepen() => (_steepness *= 30) < Model.MaxCoefficient;

    public void Dispose()
    {
        _engine.Dispose();
        _mirror.Dispose();
    }

    // A column that is right today may have to move with one that is not. If its chords are too close for that, the two take
    // turns at being wrong, without end.
    private void WidenTo(double priceStep)
    {
        for (int k = 0; k < _squares.Length; k++)
            _widths[k] = Math.Max(_widths[k], priceStep / (2 * Math.Abs(_squares[k].Coefficient)));
    }

    private double Clamp(int column, double value) => Math.Min(Math.Max(value, _problem.Lower[column]), _problem.Upper[column]);

    // The column itself is the first piece above the centre. The copies count from zero, upwards or downwards.
    private void Draw(int k)
    {
        var (column, _, coefficient) = _squares[k];
        var (lp, centre, copy) = (_mirror.Problem, Clamp(column, _centres[k]), _firstCopy[column]);
        double steepest = Math.Max(_steepness / Math.Abs(coefficient), 64 * _widths[k]);
        for (int side = 1; side >= -1; side -= 2)
        {
            for (int piece = 0; piece < PiecesEachSide; piece++)
            {
                double from = Clamp(column, centre + side * _steps[piece] * _widths[k]);
                double to = Clamp(column, centre + side * _steps[piece + 1] * _widths[k]);
                bool isOwn = side > 0 && piece == 0;
                int target = isOwn ? column : copy++;
                lp.SetBounds(target, isOwn ? from : Math.Min(to - from, 0), isOwn ? to : Math.Max(to - from, 0));
                lp.SetCost(target, _problem.Cost[column] + coefficient * (2 * from + Math.Clamp(to - from, -steepest, steepest)));
            }
        }
    }

    private Term[] WithCopies(RowEntries entries)
    {
        int squared = 0;
        foreach (int column in entries.Columns)
            squared += _firstCopy[column] > 0 ? 1 : 0;
        var terms = new Term[entries.Count + Copies * squared];
        for (int k = 0, next = entries.Count; k < entries.Count; k++)
        {
            var (column, value) = terms[k] = new(entries.Columns[k], entries.Values[k]);
            for (int copy = 0; copy < Copies && _firstCopy[column] > 0; copy++)
                terms[next++] = new(_firstCopy[column] + copy, value);
        }
        return terms;
    }
}
