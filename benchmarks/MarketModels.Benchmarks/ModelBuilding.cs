using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Modeling;
using MarketModels.Modeling.BackEnds;
using static MarketModels.Modeling.Algebra;
using OrTools = Google.OrTools.ModelBuilder;

namespace MarketModels.Benchmarks;

/// <summary>
/// Builds min Σ 2x + y with x − y ≥ i and x + y ≥ 0 over N × N, and loads it into HiGHS. ModelBuilder only builds: it has no
/// way to load without solving.
/// </summary>
[WarmupCount(3), IterationCount(15)]
public class ModelBuilding
{
    private readonly int _n = 1000;

    [GlobalSetup]
    public void MeasureMemory()
    {
        foreach (string method in (string[])[nameof(Arrays), nameof(Library), nameof(ModelBuilder)])
        {
            if (!Measured.Add(method))
                continue;
            Figures.Record(this, "Peak MB", $"{ChildProcess.PeakMegabytes(typeof(ModelBuilding), method)}", method);
        }
    }

    private static HashSet<string> Measured { get; } = [];

    [Benchmark(Baseline = true)]
    public void Arrays()
    {
        int cells = _n * _n, size = 2 * cells;
        double[] cost = new double[size], lower = new double[size], upper = new double[size];
        double[] rowLower = new double[size], rowUpper = new double[size], values = new double[2 * size];
        int[] starts = new int[size + 1], columns = new int[2 * size];
        for (int row = 0; row < size; row++)
        {
            (int cell, bool first) = (row % cells, row < cells);
            (cost[row], lower[row], upper[row]) = (first ? 2 : 1, double.NegativeInfinity, double.PositiveInfinity);
            (rowLower[row], rowUpper[row], starts[row + 1]) = (first ? cell / _n + 1 : 0, double.PositiveInfinity, 2 * row + 2);
            (columns[2 * row], columns[2 * row + 1]) = (cell, cells + cell);
            (values[2 * row], values[2 * row + 1]) = (1, first ? -1 : 1);
        }
        using var highs = HighsApi.Create();
        HighsApi.Highs_setStringOptionValue(highs, "output_flag", "false");
        int status = HighsApi.Highs_passMip(
            highs, size, size, 2 * size, HighsApi.RowWise, 1, 0, cost,
            lower, upper, rowLower, rowUpper, starts, columns, values, null);
        if (status == HighsApi.Error)
            throw new InvalidOperationException("HiGHS refused the arrays.");
    }

    [Benchmark]
    public void Library()
    {
        var model = new Model();
        var (rows, columns) = (Set.Range("i", 1, _n), Set.Range("j", 1, _n));
        var x = model.AddVariables("x", rows, columns);
        var y = model.AddVariables("y", rows, columns);
        model.AddConstraints("difference", rows, columns, (i, j) => x[i, j] - y[i, j] >= i);
        model.AddConstraints("sum", rows, columns, (i, j) => x[i, j] + y[i, j] >= 0);
        model.Minimize(Sum(rows, columns, (i, j) => 2 * x[i, j] + y[i, j]));

        using var engine = new HighsSolver().CreateEngine(new ProblemView(model.Problem));
        engine.Load(new(new SolveRequest(SolveOptions.Default)));
    }

    [Benchmark]
    public void ModelBuilder()
    {
        var model = new OrTools.Model();
        var (x, y) = (Variables(), Variables());
        var objective = OrTools.LinearExpr.NewBuilder();
        for (int cell = 0; cell < _n * _n; cell++)
        {
            model.Add(x[cell] - y[cell] >= cell / _n + 1);
            model.Add(x[cell] + y[cell] >= 0);
            objective.AddTerm(x[cell], 2).AddTerm(y[cell], 1);
        }
        model.Minimize(objective);
        model.Helper.Dispose();

        OrTools.Variable[] Variables() =>
            [.. Enumerable.Range(0, _n * _n).Select(_ => model.NewNumVar(double.NegativeInfinity, double.PositiveInfinity, ""))];
    }
}
