namespace MarketModels.Modeling;

/// <summary>
/// Restates a file's semi-continuous variables and SOS2 sets with binaries and indicators, which every back end solves exactly
/// and both formats can hold. No bound is needed. What is added comes after the file's own columns and rows.
/// </summary>
internal static class FileDisjunctions
{
    /// <summary>x = 0 or l ≤ x ≤ u becomes: on = 0 → x = 0, and on = 1 → l ≤ x ≤ u.</summary>
    public static void AddSemiContinuous(Model model, int column)
    {
        var problem = model.Problem;
        var (lower, upper) = (problem.Lower[column], problem.Upper[column]);
        if (lower > upper)
        {
            problem.SetBounds(column, 0, 0);
        }
        else if (lower > 0 || upper < 0)
        {
            var (x, name) = (new Variable(model.Store, column), problem.ColumnName(column));
            problem.SetBounds(column, Math.Min(lower, 0), Math.Max(upper, 0));
            var on = model.AddVariable($"{name}_on", kind: VariableKind.Binary);
            ZeroUnless(problem, $"{name}_off", on, column);

            // The limit nearer to zero is finite, so it makes a plain row.
            model.AddConstraint($"{name}_least", lower > 0 ? x >= lower * on : x <= upper * on);
        }
    }

    /// <summary>
    /// At most two members are not zero, and those are neighbours. With a share zₖ ≥ 0 for each pair of neighbours, Σ zₖ = 1,
    /// and binaries onⱼ = zⱼ₋₁ + zⱼ, which make the shares whole too: onⱼ = 0 → xⱼ = 0.
    /// </summary>
    public static void AddSos2(Model model, string name, IReadOnlyList<int> members)
    {
        if (members.Count <= 2)
            return;
        var (places, pairs) = (Set.Range("member", 1, members.Count), Set.Range("pair", 1, members.Count - 1));
        var share = model.AddVariables($"{name}_pair", pairs, 0, 1);
        var on = model.AddVariables($"{name}_on", places, kind: VariableKind.Binary);
        model.AddConstraint($"{name}_one", Algebra.Sum(share) == 1);
        model.AddConstraints(
            $"{name}_link", places, j => on[j] == Algebra.Sum(new[] { j - 1, j }.Where(pairs.Contains), k => share[k]));
        foreach (int j in places)
            ZeroUnless(model.Problem, $"{name}_off[{Labels.Of(j)}]", on[j], members[j - 1]);
    }

    private static void ZeroUnless(Problem problem, string name, Variable on, int column) =>
        problem.Add(new Indicator(name, on.Column, ActiveWhen: false, [new(column, 1)], 0, 0));
}
