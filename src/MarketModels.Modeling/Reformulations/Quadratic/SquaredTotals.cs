namespace MarketModels.Modeling;

/// <summary>
/// Takes squares of totals, ρ (Σ ±xⱼ)², out of an objective. A price that falls with the total output joins every firm to every
/// other, and LDLᵀ of that block is dense. Without the total, what is left is each firm's own.
/// </summary>
internal static class SquaredTotals
{
    private const int FewestColumns = 8;
    private const double Rounding = 1e-12;

    /// <summary>Squares of the objective times its sign, and its other products, which may not be convex.</summary>
    public static (List<Square> Totals, ProductTerm[] Others) Split(Problem problem)
    {
        var (totals, rest) = (new List<Square>(), new List<ProductTerm>());
        if (problem.Products.Count(product => product.First != product.Second) < FewestColumns * (FewestColumns - 1) / 2)
            return (totals, problem.Products);

        // Where all pairs of a block have a product, its lowest column is every other's first partner.
        int[] lowest = [.. Enumerable.Range(0, problem.ColumnCount)];
        foreach (var (first, second, _) in problem.Products)
            lowest[second] = Math.Min(lowest[second], first);
        foreach (var block in problem.Products.GroupBy(product => lowest[product.First]))
        {
            if (TotalOf([.. block], problem.Sign) is var (total, left))
            {
                totals.Add(total);
                rest.AddRange(left);
            }
            else
            {
                rest.AddRange(block);
            }
        }
        return (totals, [.. rest]);
    }

    private static (Square Total, ProductTerm[] Left)? TotalOf(ProductTerm[] block, double sense)
    {
        var signs = block.Where(product => product.First == block[0].First)
            .ToDictionary(product => product.Second, product => (double)Math.Sign(sense * product.Coefficient));
        if (signs.Count < FewestColumns || block.Length != (long)signs.Count * (signs.Count + 1) / 2
            || !Array.TrueForAll(block, product => signs.ContainsKey(product.First) && signs.ContainsKey(product.Second)))
        {
            return null;
        }
        double weight = block.Where(product => product.First != product.Second).Min(product => Math.Abs(product.Coefficient)) / 2;
        ProductTerm[] left = [.. block.Select(WithoutTotal).Where(product => Math.Abs(product.Coefficient) > Rounding * weight)];
        Term[] total = [.. signs.Select(sign => new Term(sign.Key, sign.Value))];
        return 2 * left.Length <= block.Length ? (new(weight, total), left) : null;

        ProductTerm WithoutTotal(ProductTerm product) => product with
        {
            Coefficient = product.Coefficient
                - (product.First == product.Second ? 1 : 2) * sense * weight * signs[product.First] * signs[product.Second],
        };
    }
}
