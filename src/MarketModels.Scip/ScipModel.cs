using MarketModels.Modeling.BackEnds;
using MarketModels.Native;
using static MarketModels.Scip.ScipApi;

namespace MarketModels.Scip;

/// <summary>A discrete problem inside a SCIP instance, for the length of one search.</summary>
internal sealed class ScipModel(ScipHandle scip, ProblemView problem) : IDisposable
{
    private const int Binary = 0, Integer = 1, Continuous = 3;
    private const double Infinity = ProblemArrays.InfiniteLimit;

    private readonly nint[] _variables = new nint[problem.ColumnCount];
    private int _constraints;

    /// <summary>A column's bounds, which for an integer are whole numbers and may then cross.</summary>
    public static (double Lower, double Upper) Bounds(ProblemView problem, int column)
    {
        double lower = Math.Max(problem.Lower[column], -Infinity), upper = Math.Min(problem.Upper[column], Infinity);
        return problem.IsInteger[column]
            ? (Math.Ceiling(lower - 1e-9), Math.Floor(upper + 1e-9))
            : (Math.Min(lower, upper), upper);
    }

    public void Load(bool withObjective)
    {
        Check(SCIPcreateProbBasic(scip, "model"));
        for (int column = 0; column < _variables.Length; column++)
        {
            var (lower, upper) = Bounds(problem, column);
            int type = !problem.IsInteger[column] ? Continuous : lower >= 0 && upper <= 1 ? Binary : Integer;
            _variables[column] = AddVariable($"x{column}", lower, upper, withObjective ? problem.Cost[column] : 0, type);
        }
        for (int row = 0; row < problem.RowCount; row++)
            AddRow(row, Math.Max(problem.RowLower[row], -Infinity), Math.Min(problem.RowUpper[row], Infinity));
        foreach (var set in problem.Sos1Sets.Where(set => set.Columns.Length > 1))
        {
            double[] weights = [.. Enumerable.Range(1, set.Columns.Length).Select(place => (double)place)];
            Check(SCIPcreateConsBasicSOS1(
                scip, out nint constraint, NextName(), weights.Length, Variables(set.Columns), weights));
            Add(constraint);
        }
        foreach (var indicator in problem.Indicators)
        {
            AddIndicator(indicator, 1, indicator.Upper);
            AddIndicator(indicator, -1, -indicator.Lower);
        }
        foreach (var bilinear in problem.Bilinears)
        {
            Check(SCIPcreateConsBasicQuadraticNonlinear(
                scip, out nint constraint, NextName(), 1, [_variables[bilinear.Result]], [-1],
                1, [_variables[bilinear.First]], [_variables[bilinear.Second]], [1], 0, 0));
            Add(constraint);
        }
        if (withObjective)
        {
            Check(SCIPsetObjsense(scip, problem.Sign));
            Check(SCIPaddOrigObjoffset(scip, problem.Offset));
            if (problem.Products.Count > 0)
                AddProducts();
        }
        if (problem.Start.Count > 0)
            AddStart();
    }

    public double[]? BestValues()
    {
        nint best = SCIPgetBestSol(scip);
        if (best == 0)
            return null;
        double[] values = new double[_variables.Length];
        Check(SCIPgetSolVals(scip, best, values.Length, _variables, values));
        return values;
    }

    public void Dispose() => SCIPfreeProb(scip);

    private nint[] Variables(ReadOnlySpan<int> columns) => _variables.Pick(columns);

    private string NextName() => $"c{_constraints++}";

    // The problem keeps its own reference to a variable or constraint, so ours is given up at once.
    private nint AddVariable(string name, double lower, double upper, double cost, int type)
    {
        Check(SCIPcreateVarBasic(scip, out nint variable, name, lower, upper, cost, type));
        nint reference = variable;
        Check(SCIPaddVar(scip, variable));
        Check(SCIPreleaseVar(scip, ref reference));
        return variable;
    }

    private void Add(nint constraint)
    {
        Check(SCIPaddCons(scip, constraint));
        Check(SCIPreleaseCons(scip, ref constraint));
    }

    private void AddRow(int row, double lower, double upper)
    {
        var entries = problem.RowStarts[row]..problem.RowStarts[row + 1];
        nint[] variables = Variables(problem.EntryColumns[entries]);
        Check(SCIPcreateConsBasicLinear(
            scip, out nint constraint, NextName(), variables.Length, variables, problem.EntryValues[entries],
            Math.Min(lower, upper), upper));
        Add(constraint);
    }

    // SCIP's indicator says: a binary at 1 enforces terms ≤ limit.
    private void AddIndicator(IndicatorView indicator, double sign, double limit)
    {
        if (limit >= Infinity)
            return;
        nint binary = _variables[indicator.Binary];
        if (!indicator.ActiveWhen)
            Check(SCIPgetNegatedVar(scip, binary, out binary));
        Check(SCIPcreateConsBasicIndicator(
            scip, out nint constraint, NextName(), binary, indicator.Columns.Length, Variables(indicator.Columns),
            Array.ConvertAll(indicator.Values.ToArray(), value => sign * value), limit));
        Add(constraint);
    }

    // A square that stands alone gets a row of its own, where each tangent is worth far more than one of the whole sum.
    private void AddProducts()
    {
        var coupled = problem.Products.Where(product => product.First != product.Second)
            .SelectMany(product => new[] { product.First, product.Second }).ToHashSet();
        foreach (var part in problem.Products.GroupBy(product => coupled.Contains(product.First) ? -1 : product.First))
            AddEpigraph([.. part]);
    }

    // SCIP's objective is linear, so a variable stands for the products: sign × products ≤ variable.
    private void AddEpigraph(List<ProductView> products)
    {
        nint epigraph = AddVariable("products", -Infinity, Infinity, problem.Sign, Continuous);
        Check(SCIPcreateConsBasicQuadraticNonlinear(
            scip, out nint constraint, NextName(), 1, [epigraph], [-1], products.Count,
            [.. products.Select(product => _variables[product.First])],
            [.. products.Select(product => _variables[product.Second])],
            [.. products.Select(product => problem.Sign * product.Coefficient)], -Infinity, 0));
        Add(constraint);
    }

    // SCIP takes a whole solution as it is, and completes any other start by a small search of its own.
    private void AddStart()
    {
        double[] values = new double[_variables.Length];
        foreach (var (column, value) in problem.Start)
        {
            var (lower, upper) = Bounds(problem, column);
            values[column] = Math.Clamp(problem.IsInteger[column] ? Math.Round(value) : value, lower, upper);
        }
        bool whole = problem.Start.Count == values.Length && problem.Indicators.Count == 0 && problem.Products.Count == 0
            && problem.IsFeasible(values);
        nint solution;
        if (whole)
            Check(SCIPcreateOrigSol(scip, out solution, 0));
        else
            Check(SCIPcreatePartialSol(scip, out solution, 0));
        foreach (int column in problem.Start.Keys)
            Check(SCIPsetSolVal(scip, solution, _variables[column], values[column]));
        Check(SCIPaddSolFree(scip, ref solution, out _));
    }
}
