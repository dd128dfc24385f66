namespace MarketModels.Modeling;

internal sealed class RangeSet : Set<int>
{
    private readonly int _first;

    public RangeSet(string name, int first, int last)
        : base(name)
    {
        _first = first;
        Count = CheckedCount(Math.Max(0, (long)last - first + 1));
    }

    public override int Count { get; }

    public override int IndexOf(int element) => (ulong)((long)element - _first) < (ulong)Count ? element - _first : -1;

    internal override int At(int position) => _first + position;

    internal override string Label(int element) => Labels.Of(element);
}

internal sealed class ListSet<T> : Set<T>
    where T : notnull
{
    private readonly T[] _elements;
    private readonly Dictionary<T, int> _positions;
    private readonly Func<T, string> _label;
    private readonly bool _hasOwnLabels;
    private readonly Set<T>? _superset;

    public ListSet(string name, IEnumerable<T> elements, Func<T, string>? label, Set<T>? superset = null)
        : base(name)
    {
        ArgumentNullException.ThrowIfNull(elements);
        _elements = [.. elements];
        (_label, _hasOwnLabels, _superset) = (label ?? Labels.Of, label is not null, superset);
        _positions = new(_elements.Length);
        foreach (T element in _elements)
        {
            if (element is null)
                throw new InputException($"set {name}", $"element {_positions.Count + 1} is null.");
            if (!_positions.TryAdd(element, _positions.Count))
                throw new InputException($"set {name}", $"{_label(element)} occurs twice; the elements must be distinct.");
        }
    }

    public override int Count => _elements.Length;

    // Tuples in a set named "from,to" get those headings, and in one named "arc" they get arc1 and arc2.
    internal override IEnumerable<string> Headings =>
        _superset?.Headings ?? (Count == 0 ? 1 : Cells(At(0)).Count()) switch
        {
            1 => [Name],
            int width when Name.Split(',', StringSplitOptions.TrimEntries) is var names && names.Length == width => names,
            int width => Enumerable.Range(1, width).Select(dimension => $"{Name}{dimension}"),
        };

    public override int IndexOf(T element) => _positions.TryGetValue(element, out int position) ? position : -1;

    internal override T At(int position) => _elements[position];

    internal override string Label(T element) => _label(element);

    internal override IEnumerable<string> Cells(T element) =>
        _superset?.Cells(element) ?? (_hasOwnLabels || !typeof(T).IsValueType ? [Label(element)] : Labels.Each(element));
}

internal sealed class PairSet<T1, T2> : Set<(T1, T2)>
    where T1 : notnull where T2 : notnull
{
    private readonly Set<T1> _first;
    private readonly Set<T2> _second;
    private readonly int _stride;

    public PairSet(Set<T1> first, Set<T2> second)
        : base($"{first.Name},{second.Name}")
    {
        (_first, _second, _stride) = (first, second, second.Count);
        Count = CheckedCount((long)first.Count * second.Count);
    }

    public override int Count { get; }

    internal override IEnumerable<string> Headings => _first.Headings.Concat(_second.Headings);

    public override int IndexOf((T1, T2) element)
    {
        int outer = _first.IndexOf(element.Item1), inner = _second.IndexOf(element.Item2);
        return outer < 0 || inner < 0 ? -1 : outer * _stride + inner;
    }

    internal override (T1, T2) At(int position) => (_first.At(position / _stride), _second.At(position % _stride));

    internal override string Label((T1, T2) element) => $"{_first.Label(element.Item1)},{_second.Label(element.Item2)}";

    internal override IEnumerable<string> Cells((T1, T2) element) =>
        _first.Cells(element.Item1).Concat(_second.Cells(element.Item2));
}

internal sealed class TripleSet<T1, T2, T3>(Set<T1> first, Set<T2> second, Set<T3> third)
    : Set<(T1, T2, T3)>($"{first.Name},{second.Name},{third.Name}")
    where T1 : notnull where T2 : notnull where T3 : notnull
{
    private readonly PairSet<(T1, T2), T3> _nested = new(new PairSet<T1, T2>(first, second), third);

    public override int Count => _nested.Count;

    internal override IEnumerable<string> Headings => _nested.Headings;

    public override int IndexOf((T1, T2, T3) element) => _nested.IndexOf(Nest(element));

    internal override (T1, T2, T3) At(int position)
    {
        var ((a, b), c) = _nested.At(position);
        return (a, b, c);
    }

    internal override string Label((T1, T2, T3) element) => _nested.Label(Nest(element));

    internal override IEnumerable<string> Cells((T1, T2, T3) element) => _nested.Cells(Nest(element));

    private static ((T1, T2), T3) Nest((T1, T2, T3) element) => ((element.Item1, element.Item2), element.Item3);
}

internal sealed class QuadrupleSet<T1, T2, T3, T4>(Set<T1> first, Set<T2> second, Set<T3> third, Set<T4> fourth)
    : Set<(T1, T2, T3, T4)>($"{first.Name},{second.Name},{third.Name},{fourth.Name}")
    where T1 : notnull where T2 : notnull where T3 : notnull where T4 : notnull
{
    private readonly PairSet<(T1, T2, T3), T4> _nested = new(Set.Product(first, second, third), fourth);

    public override int Count => _nested.Count;

    internal override IEnumerable<string> Headings => _nested.Headings;

    public override int IndexOf((T1, T2, T3, T4) element) => _nested.IndexOf(Nest(element));

    internal override (T1, T2, T3, T4) At(int position)
    {
        var ((a, b, c), d) = _nested.At(position);
        return (a, b, c, d);
    }

    internal override string Label((T1, T2, T3, T4) element) => _nested.Label(Nest(element));

    internal override IEnumerable<string> Cells((T1, T2, T3, T4) element) => _nested.Cells(Nest(element));

    private static ((T1, T2, T3), T4) Nest((T1, T2, T3, T4) key) => ((key.Item1, key.Item2, key.Item3), key.Item4);
}
