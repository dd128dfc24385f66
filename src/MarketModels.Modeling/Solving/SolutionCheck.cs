namespace MarketModels.Modeling;

/// <summary>Checks a solver's answer against the problem: feasibility always, and optimality where there are duals.</summary>
internal static class SolutionCheck
{
    /// <summary>Relative to the largest term involved, and just above the loosest default of the back ends.</summary>
    public const double Tolerance = 2e-6;

    /// <summary>A sentence on the first fault, or null. Integer columns are rounded in place first.</summary>
    public static string? FaultIn(Problem problem, Outcome outcome)
    {
        if (outcome.Values is not { } values)
            return outcome.Status == SolveStatus.Optimal ? "it gave no values." : null;
        return RoundIntegers(problem, values)
            ?? PrimalFault(problem, values)
            ?? OfferFault(problem, values)
            ?? (outcome.Duals is { } duals ? DualFault(problem, values, duals, outcome.Normals) : null);
    }

    /// <summary>Whether the bounds of a column, or the limits of a row, cross by more than rounding.</summary>
    public static bool HasEmptyRange(Problem problem) =>
        HasEmptyRange(problem.Lower, problem.Upper) || HasEmptyRange(problem.RowLower, problem.RowUpper);

    public static string? PrimalFault(Problem problem, ReadOnlySpan<double> values)
    {
        ReadOnlySpan<double> lower = problem.Lower, upper = problem.Upper;
        for (int column = 0; column < lower.Length; column++)
        {
            if (!Within(lower[column], values[column], upper[column], Math.Abs(values[column])))
                return Outside(problem.ColumnName(column), lower[column], values[column], upper[column]);
        }
        for (int row = 0; row < problem.RowCount; row++)
        {
            var (activity, size) = Activity(problem, row, values);
            if (!Within(problem.RowLower[row], activity, problem.RowUpper[row], size))
                return Outside(problem.RowName(row), problem.RowLower[row], activity, problem.RowUpper[row]);
        }
        return problem.IsDiscrete ? DiscreteFault(problem, values) : null;
    }

    /// <summary>The objective's gradient less the rows' duals, with what is only rounding set to zero.</summary>
    public static double[] ReducedCosts(
        Problem problem, ReadOnlySpan<double> values, ReadOnlySpan<double> duals,
        IReadOnlyDictionary<int, Term[]>? normals = null) =>
        ReducedCosts(problem, values, duals, normals, out _);

    /// <summary>A row's value with its products, and its largest term.</summary>
    public static (double Activity, double Size) Activity(Problem problem, int row, ReadOnlySpan<double> values)
    {
        var (activity, size) = Activity(problem.Matrix[row], values);
        if (problem.RowProducts.Count == 0)
            return (activity, size);
        foreach (var (first, second, coefficient) in problem.RowProducts.GetValueOrDefault(row, []))
        {
            double term = coefficient * values[first] * values[second];
            (activity, size) = (activity + term, double.MaxNative(size, Math.Abs(term)));
        }

        return (activity, size);
    }

    /// <summary>A row's value, and its largest term.</summary>
    public static (double Activity, double Size) Activity(RowEntries entries, ReadOnlySpan<double> values)
    {
        double activity = 0, size = 0;
        var columns = entries.Columns;
        var coefficients = entries.Values;
        for (int k = 0; k < columns.Length; k++)
        {
            double term = coefficients[k] * values[columns[k]];
            activity += term;
            size = double.MaxNative(size, Math.Abs(term));
        }
        return (activity, size);
    }

    private static bool HasEmptyRange(ReadOnlySpan<double> lower, ReadOnlySpan<double> upper)
    {
        for (int i = 0; i < lower.Length; i++)
        {
            if (lower[i] > upper[i] + 1e-9 * Math.Max(1, Math.Abs(upper[i])))
                return true;
        }

        return false;
    }

    private static double[] ReducedCosts(
        Problem problem, ReadOnlySpan<double> values, ReadOnlySpan<double> duals, IReadOnlyDictionary<int, Term[]>? normals,
        out double[] sizes)
    {
        var costs = problem.Cost;
        double[] reduced = [.. costs];
        foreach (var (first, second, coefficient) in problem.Products)
        {
            reduced[first] += coefficient * values[second];
            reduced[second] += coefficient * values[first];
        }
        sizes = new double[reduced.Length];
        for (int column = 0; column < reduced.Length; column++)
            sizes[column] = double.MaxNative(Math.Abs(reduced[column]), Math.Abs(costs[column]));
        foreach (int row in problem.RowProducts.Keys)
        {
            Term[]? normal = normals?.GetValueOrDefault(row);
            double factor = normal is not null ? 1 : row < duals.Length ? duals[row] : 0;
            foreach (var (column, slope) in normal ?? problem.GradientOf(row, values))
            {
                reduced[column] -= factor * slope;
                sizes[column] = double.MaxNative(sizes[column], Math.Abs(factor * slope));
            }
        }

        for (int row = 0; row < duals.Length; row++)
        {
            if (duals[row] == 0 || problem.RowProducts.ContainsKey(row))
                continue;
            var entries = problem.Matrix[row];
            var columns = entries.Columns;
            var coefficients = entries.Values;
            for (int k = 0; k < columns.Length; k++)
            {
                int column = columns[k];
                double term = duals[row] * coefficients[k];
                reduced[column] -= term;
                sizes[column] = double.MaxNative(sizes[column], Math.Abs(term));
            }
        }
        for (int column = 0; column < reduced.Length; column++)
        {
            if (Math.Abs(reduced[column]) <= 1e-13 * sizes[column])
                reduced[column] = 0;
        }
        return reduced;
    }

    // Rounding first keeps a tolerance times a big coefficient from passing as feasible.
    private static string? RoundIntegers(Problem problem, double[] values)
    {
        for (int column = 0; problem.IntegerCount > 0 && column < problem.ColumnCount; column++)
        {
            if (!problem.IsInteger[column])
                continue;
            double whole = NoNegativeZero(Math.Round(values[column]));
            if (!(Math.Abs(values[column] - whole) <= 5 * Tolerance))
                return $"{problem.ColumnName(column)} is {Labels.Number(values[column])}, not a whole number.";
            values[column] = whole;
        }
        return null;
    }

    private static string? OfferFault(Problem problem, double[] values)
    {
        for (int index = 0; index < problem.Offers.Count; index++)
        {
            if (problem.Offers[index].FaultIn(problem, values) is { } fault)
                return fault;
        }
        return null;
    }

    private static string? DiscreteFault(Problem problem, ReadOnlySpan<double> values)
    {
        foreach (var set in problem.Sos1Sets)
        {
            int nonZero = 0;
            foreach (int column in set.Columns)
                nonZero += Math.Abs(values[column]) > Tolerance ? 1 : 0;
            if (nonZero > 1)
                return $"{nonZero} variables of the SOS1 set {set.Name} are not zero.";
        }
        foreach (var (result, first, second) in problem.Bilinears)
        {
            double product = values[first] * values[second];
            if (!Within(product, values[result], product, Math.Abs(product)))
                return Outside(problem.ColumnName(result), product, values[result], product);
        }
        foreach (var indicator in problem.Indicators)
        {
            if (values[indicator.Binary] > 0.5 != indicator.ActiveWhen)
                continue;
            double activity = 0, size = 0;
            foreach (var (column, coefficient) in indicator.Terms)
            {
                activity += coefficient * values[column];
                size = Math.Max(size, Math.Abs(coefficient * values[column]));
            }
            if (!Within(indicator.Lower, activity, indicator.Upper, size))
                return Outside(indicator.Name, indicator.Lower, activity, indicator.Upper);
        }
        return null;
    }

    // A dual may be non-zero only at the limit that its sign points to.
    private static string? DualFault(
        Problem problem, ReadOnlySpan<double> values, ReadOnlySpan<double> duals, IReadOnlyDictionary<int, Term[]>? normals)
    {
        double[] reduced = ReducedCosts(problem, values, duals, normals, out double[] sizes);
        double largest = 0;
        for (int column = 0; column < reduced.Length; column++)
        {
            largest = double.MaxNative(largest, sizes[column]);
            if (Math.Abs(reduced[column]) <= Tolerance * Math.Max(1, sizes[column]))
                continue;
            double bound = problem.Sign * reduced[column] > 0 ? problem.Lower[column] : problem.Upper[column];
            if (!Within(bound, values[column], bound, Math.Abs(values[column])) || double.IsNaN(reduced[column]))
                return $"{problem.ColumnName(column)} has the reduced cost {Labels.Number(reduced[column])} off its bound.";
        }
        for (int row = 0; row < duals.Length; row++)
        {
            if (Math.Abs(duals[row]) <= Tolerance * Math.Max(1, 1e-6 * largest))
                continue;
            var (activity, size) = Activity(problem, row, values);
            double limit = problem.Sign * duals[row] > 0 ? problem.RowLower[row] : problem.RowUpper[row];
            if (!Within(limit, activity, limit, size))
                return $"{problem.RowName(row)} has the dual {Labels.Number(duals[row])} but does not bind.";
        }
        return null;
    }

    private static bool Within(double lower, double value, double upper, double size)
    {
        double slack = Tolerance * Math.Max(1, size);
        return value >= lower - slack && value <= upper + slack && double.IsFinite(value);
    }

    private static string Outside(string name, double lower, double value, double upper) =>
        $"{name} is {Labels.Number(value)}, outside [{Labels.Number(lower)}, {Labels.Number(upper)}].";
}
