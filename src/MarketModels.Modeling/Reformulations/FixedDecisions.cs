namespace MarketModels.Modeling;

/// <summary>
/// The continuous problem that is left when a solution's discrete choices are kept: integers at their values, each SOS1
/// set's other members at zero, the active indicators as rows, and what the offers decide at its values.
/// </summary>
internal static class FixedDecisions
{
    public static Problem Of(Problem problem, ReadOnlySpan<double> values)
    {
        var rest = problem.CopyWithProducts(keepIntegers: false);
        for (int column = 0; column < problem.ColumnCount; column++)
        {
            if (problem.IsInteger[column])
                Fix(rest, column, Math.Round(values[column]));
        }
        foreach (var set in problem.Sos1Sets)
        {
            int largest = LargestMember(set, values);
            foreach (int column in set.Columns.Where(column => column != largest))
                Fix(rest, column, 0);
        }
        foreach (var indicator in problem.Indicators)
        {
            if (values[indicator.Binary] > 0.5 == indicator.ActiveWhen)
                rest.AddRow(indicator.Lower, indicator.Upper, indicator.Terms);
        }
        FixOffers(problem, rest, values);
        return rest;
    }

    /// <summary>The problem that is left when only the offers are kept.</summary>
    public static Problem OfOffers(Problem problem, ReadOnlySpan<double> values)
    {
        var rest = problem.CopyWithProducts();
        CopyConditions(problem, rest);
        FixOffers(problem, rest, values);
        return rest;
    }

    /// <summary>Gives a copy of a problem's linear part its SOS1 sets and indicators.</summary>
    public static void CopyConditions(Problem problem, Problem copy)
    {
        foreach (var set in problem.Sos1Sets)
            copy.Add(set);
        foreach (var indicator in problem.Indicators)
            copy.Add(indicator);
    }

    /// <summary>Narrows a column to one value. Where its bounds exclude the value, the problem becomes infeasible.</summary>
    public static void Fix(Problem problem, int column, double value) =>
        problem.SetBounds(column, Math.Max(problem.Lower[column], value), Math.Min(problem.Upper[column], value));

    public static int LargestMember(Sos1 set, ReadOnlySpan<double> values)
    {
        int largest = -1;
        foreach (int column in set.Columns)
        {
            if (largest < 0 || Math.Abs(values[column]) > Math.Abs(values[largest]))
                largest = column;
        }
        return largest;
    }

    private static void FixOffers(Problem problem, Problem rest, ReadOnlySpan<double> values)
    {
        foreach (int column in problem.Offers.SelectMany(choice => choice.Columns()))
            Fix(rest, column, values[column]);
    }
}
