namespace MarketModels.Modeling.BackEnds;

/// <summary>Coefficient × first column × second column, with no factor ½.</summary>
public readonly struct ProductView
{
    internal ProductView(ProductTerm product) => (First, Second, Coefficient) = product;

    /// <summary>The column with the lower number.</summary>
    public int First { get; }

    /// <summary>The other column, which in a square is the same.</summary>
    public int Second { get; }

    /// <summary>The factor.</summary>
    public double Coefficient { get; }
}

/// <summary>Result = first column × second column. The factors may lack bounds.</summary>
public readonly struct BilinearView
{
    internal BilinearView(Bilinear bilinear) => (Result, First, Second) = bilinear;

    /// <summary>The column that equals the product.</summary>
    public int Result { get; }

    /// <summary>One factor's column.</summary>
    public int First { get; }

    /// <summary>The other factor's, which in a square is the same.</summary>
    public int Second { get; }
}

/// <summary>At most one of the columns is not zero.</summary>
public sealed class Sos1View
{
    private readonly int[] _columns;

    internal Sos1View(Sos1 set) => _columns = set.Columns;

    /// <summary>The members, in order.</summary>
    public ReadOnlySpan<int> Columns => _columns;
}

/// <summary>When the binary has the value <see cref="ActiveWhen"/>, Lower ≤ Σ value × column ≤ Upper.</summary>
public sealed class IndicatorView
{
    private readonly int[] _columns;
    private readonly double[] _values;

    internal IndicatorView(Indicator indicator)
    {
        (Binary, ActiveWhen, Lower, Upper) = (indicator.Binary, indicator.ActiveWhen, indicator.Lower, indicator.Upper);
        _columns = Array.ConvertAll(indicator.Terms, term => term.Column);
        _values = Array.ConvertAll(indicator.Terms, term => term.Coefficient);
        if (Lower <= -Problem.InfiniteLimit)
            Lower = double.NegativeInfinity;
        if (Upper >= Problem.InfiniteLimit)
            Upper = double.PositiveInfinity;
    }

    /// <summary>The column that switches the row.</summary>
    public int Binary { get; }

    /// <summary>True if the row holds at 1, and false if at 0.</summary>
    public bool ActiveWhen { get; }

    /// <summary>The row's columns.</summary>
    public ReadOnlySpan<int> Columns => _columns;

    /// <summary>Their coefficients.</summary>
    public ReadOnlySpan<double> Values => _values;

    /// <summary>The row's lower limit, which may be infinite.</summary>
    public double Lower { get; }

    /// <summary>The row's upper limit, which may be infinite.</summary>
    public double Upper { get; }
}
