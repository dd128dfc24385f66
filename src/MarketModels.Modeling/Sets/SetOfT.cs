using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace MarketModels.Modeling;

/// <summary>What naming and printing need of a set, whatever its element type.</summary>
internal interface IIndexSet
{
    string Name { get; }

    int Count { get; }

    string LabelAt(int position);
}

/// <summary>An ordered set of distinct index values. Immutable and safe to share between threads and models.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "Set is the papers' word.")]
public abstract class Set<T> : IReadOnlyList<T>, IIndexSet
    where T : notnull
{
    private protected Set(string name)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
    }

    /// <summary>The index symbol, such as "t".</summary>
    public string Name { get; }

    /// <inheritdoc/>
    public abstract int Count { get; }

    /// <summary>The name of each dimension.</summary>
    internal virtual IEnumerable<string> Headings => [Name];

    /// <summary>The element at a position, counted from 0.</summary>
    public T this[int index] =>
        (uint)index < (uint)Count
            ? At(index)
            : throw new ArgumentOutOfRangeException(nameof(index), index, $"The set {Name} has {Count} elements.");

    /// <summary>The position of an element, or −1 when it is not in the set.</summary>
    public abstract int IndexOf(T element);

    /// <summary>Whether the element is in the set.</summary>
    public bool Contains(T element) => IndexOf(element) >= 0;

    /// <summary>The subset that meets a condition. On a product it gives a sparse index.</summary>
    public Set<T> Where(Func<T, bool> condition) => new ListSet<T>(Name, Enumerable.Where(this, condition), Label, this);

    /// <summary>
    /// A term at the element before, or an initial value where there is none: <c>hours.Lag(t, k => level[k], initial: 5)</c>.
    /// </summary>
    /// <param name="element">Where to look back from.</param>
    /// <param name="term">The term at an element.</param>
    /// <param name="initial">What stands for any element outside the set.</param>
    /// <param name="by">How many places to go back in the set's order. A negative number looks ahead.</param>
    /// <exception cref="KeyNotFoundException">The element is not in the set.</exception>
    public LinearExpression Lag(T element, Func<T, LinearExpression> term, LinearExpression initial, int by = 1)
    {
        ArgumentNullException.ThrowIfNull(term);
        long position = PositionOf(element) - by;
        return position >= 0 && position < Count ? term(At((int)position)) : initial;
    }

    /// <summary>The element before, where the last comes before the first: <c>level[hours.CyclicLag(t)]</c>.</summary>
    /// <param name="element">Where to look back from.</param>
    /// <param name="by">How many places to go back in the set's order. A negative number looks ahead.</param>
    /// <exception cref="KeyNotFoundException">The element is not in the set.</exception>
    public T CyclicLag(T element, int by = 1) => At((int)(((PositionOf(element) - by) % Count + Count) % Count));

    /// <summary>The name and the elements, such as "t = {1, 2, 3, …, 24}".</summary>
    public override string ToString()
    {
        var shown = Count <= 6 ? this.Select(Shown) : [.. this.Take(3).Select(Shown), "…", Shown(At(Count - 1))];
        return $"{Name} = {{{string.Join(", ", shown)}}}";

        string Shown(T element) => Cells(element).Count() > 1 ? $"({Label(element)})" : Label(element);
    }

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator()
    {
        for (int position = 0; position < Count; position++)
            yield return At(position);
    }

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    string IIndexSet.LabelAt(int position) => Label(At(position));

    internal abstract T At(int position);

    internal abstract string Label(T element);

    /// <summary>An element's label in a table: one cell under each of the <see cref="Headings"/>.</summary>
    internal virtual IEnumerable<string> Cells(T element) => [Label(element)];

    private protected int CheckedCount(long count) =>
        count <= Problem.MaxSize
            ? (int)count
            : throw new InputException(
                $"set {Name}", $"it would have {count} elements; the limit is {Problem.MaxSize}. Use a sparse set of tuples.");

    private long PositionOf(T element) => IndexOf(element) is >= 0 and int position
        ? position
        : throw new KeyNotFoundException($"{Label(element)} has no lag: it is not in the set {Name}.");
}
