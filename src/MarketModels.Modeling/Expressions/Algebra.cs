namespace MarketModels.Modeling;

/// <summary>The Σ of a paper. Bring it in with <c>using static MarketModels.Modeling.Algebra;</c>.</summary>
public static class Algebra
{
    /// <summary>The sum of variables, such as a whole family.</summary>
    public static LinearExpression Sum(IEnumerable<Variable> variables) => Sum(variables, variable => variable);

    /// <summary>The sum over one index.</summary>
    public static LinearExpression Sum<T>(IEnumerable<T> over, Func<T, LinearExpression> term)
    {
        var sum = new LinearSum(CountOf(over));
        foreach (T key in over)
            sum.Add(term(key));
        return sum.Total;
    }

    /// <summary>The sum over two indices.</summary>
    public static LinearExpression Sum<T1, T2>(
        IEnumerable<T1> first, IEnumerable<T2> second, Func<T1, T2, LinearExpression> term)
    {
        T2[] inner = [.. second];
        var sum = new LinearSum(CountOf(first) * inner.Length);
        foreach (T1 a in first)
        {
            foreach (T2 b in inner)
                sum.Add(term(a, b));
        }
        return sum.Total;
    }

    /// <summary>The sum over three indices.</summary>
    public static LinearExpression Sum<T1, T2, T3>(
        IEnumerable<T1> first, IEnumerable<T2> second, IEnumerable<T3> third, Func<T1, T2, T3, LinearExpression> term) =>
        Sum(first, second, (a, b) => Sum(third, c => term(a, b, c)));

    /// <summary>The sum over four indices.</summary>
    public static LinearExpression Sum<T1, T2, T3, T4>(
        IEnumerable<T1> first, IEnumerable<T2> second, IEnumerable<T3> third, IEnumerable<T4> fourth,
        Func<T1, T2, T3, T4, LinearExpression> term) =>
        Sum(first, second, (a, b) => Sum(third, fourth, (c, d) => term(a, b, c, d)));

    /// <summary>The sum over one index.</summary>
    public static QuadraticExpression Sum<T>(IEnumerable<T> over, Func<T, QuadraticExpression> term) =>
        over.Aggregate(default(QuadraticExpression), (sum, key) => sum + term(key));

    /// <summary>The sum over two indices.</summary>
    public static QuadraticExpression Sum<T1, T2>(
        IEnumerable<T1> first, IEnumerable<T2> second, Func<T1, T2, QuadraticExpression> term) =>
        Sum(first, a => Sum(second, b => term(a, b)));

    /// <summary>The sum over three indices.</summary>
    public static QuadraticExpression Sum<T1, T2, T3>(
        IEnumerable<T1> first, IEnumerable<T2> second, IEnumerable<T3> third, Func<T1, T2, T3, QuadraticExpression> term) =>
        Sum(first, a => Sum(second, third, (b, c) => term(a, b, c)));

    /// <summary>The sum over four indices.</summary>
    public static QuadraticExpression Sum<T1, T2, T3, T4>(
        IEnumerable<T1> first, IEnumerable<T2> second, IEnumerable<T3> third, IEnumerable<T4> fourth,
        Func<T1, T2, T3, T4, QuadraticExpression> term) =>
        Sum(first, second, (a, b) => Sum(third, fourth, (c, d) => term(a, b, c, d)));

    private static long CountOf<T>(IEnumerable<T> keys) => keys is IReadOnlyCollection<T> collection ? collection.Count : 0;

    /// <summary>A running sum in an array that nobody else sees yet, sized from the first summand.</summary>
    private struct LinearSum(long summands)
    {
        private const int MostTermsForeseen = 1 << 22;

        private AppendList<Term>.Builder _terms;
        private ModelStore? _store;
        private double _constant;

        public readonly LinearExpression Total => new(_store, _terms.ToList(), _constant);

        public void Add(in LinearExpression summand)
        {
            if (_store is null || _store != summand.Store)
                _store = ModelStore.Common(_store, summand.Store);
            _constant += summand.Constant;
            _terms.Add(summand.Terms, (int)Math.Min(summands * Math.Min(summand.Terms.Length, 4), MostTermsForeseen));
        }
    }
}
