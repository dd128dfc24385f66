using System.Collections;
using System.Diagnostics.CodeAnalysis;

namespace MarketModels.Modeling;

/// <summary>Variables or constraints, one for each key of a set.</summary>
[SuppressMessage("Naming", "CA1710", Justification = "Family is the papers' word.")]
public abstract class Family<TKey, TMember> : IReadOnlyCollection<TMember>
    where TKey : notnull
{
    private protected Family(Block block, Set<TKey> keys) => (Block, Keys) = (block, keys);

    /// <summary>The symbol that the members share.</summary>
    public string Name => Block.Name;

    /// <summary>The set that the family ranges over.</summary>
    public Set<TKey> Keys { get; }

    /// <inheritdoc/>
    public int Count => Keys.Count;

    internal Block Block { get; }

    /// <summary>The member with this key.</summary>
    /// <exception cref="KeyNotFoundException">The key is not in the family's set.</exception>
    public TMember this[TKey key] => Keys.IndexOf(key) is >= 0 and int position ? At(position) : throw Missing(key);

    /// <inheritdoc/>
    public IEnumerator<TMember> GetEnumerator() => Enumerable.Range(0, Count).Select(At).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();

    /// <summary>The name, the indices and the size, such as "p[g,t]: 48 variables".</summary>
    public override string ToString() =>
        $"{Name}[{Keys.Name}]: {Labels.Counted(Count, this is VariableFamily<TKey> ? "variable" : "constraint")}";

    internal abstract TMember At(int position);

    private KeyNotFoundException Missing(TKey key) =>
        new($"{Name}[{Keys.Label(key)}] does not exist: the key is not in the family's set ({Keys.Name}).");
}

/// <summary>Variables over one index.</summary>
public class VariableFamily<TKey> : Family<TKey, Variable>
    where TKey : notnull
{
    internal VariableFamily(Block block, Set<TKey> keys) : base(block, keys) { }

    internal sealed override Variable At(int position) => new(Block.Owner.Store, Block.Start + position);
}

/// <summary>Variables over two indices, dense or sparse.</summary>
public sealed class VariableFamily<T1, T2> : VariableFamily<(T1, T2)>
{
    internal VariableFamily(Block block, Set<(T1, T2)> keys) : base(block, keys) { }

    /// <summary>The variable with this key.</summary>
    public Variable this[T1 first, T2 second] => this[(first, second)];
}

/// <summary>Variables over three indices, dense or sparse.</summary>
public sealed class VariableFamily<T1, T2, T3> : VariableFamily<(T1, T2, T3)>
{
    internal VariableFamily(Block block, Set<(T1, T2, T3)> keys) : base(block, keys) { }

    /// <summary>The variable with this key.</summary>
    public Variable this[T1 first, T2 second, T3 third] => this[(first, second, third)];
}

/// <summary>Variables over four indices.</summary>
public sealed class VariableFamily<T1, T2, T3, T4> : VariableFamily<(T1, T2, T3, T4)>
{
    internal VariableFamily(Block block, Set<(T1, T2, T3, T4)> keys) : base(block, keys) { }

    /// <summary>The variable with this key.</summary>
    public Variable this[T1 first, T2 second, T3 third, T4 fourth] => this[(first, second, third, fourth)];
}

/// <summary>Constraints over one index.</summary>
public class ConstraintFamily<TKey> : Family<TKey, Constraint>
    where TKey : notnull
{
    internal ConstraintFamily(Block block, Set<TKey> keys) : base(block, keys) { }

    internal sealed override Constraint At(int position) => new(Block.Owner.Store, Block.Start + position);
}

/// <summary>Constraints over two indices, dense or sparse.</summary>
public sealed class ConstraintFamily<T1, T2> : ConstraintFamily<(T1, T2)>
{
    internal ConstraintFamily(Block block, Set<(T1, T2)> keys) : base(block, keys) { }

    /// <summary>The constraint with this key.</summary>
    public Constraint this[T1 first, T2 second] => this[(first, second)];
}

/// <summary>Constraints over three indices, dense or sparse.</summary>
public sealed class ConstraintFamily<T1, T2, T3> : ConstraintFamily<(T1, T2, T3)>
{
    internal ConstraintFamily(Block block, Set<(T1, T2, T3)> keys) : base(block, keys) { }

    /// <summary>The constraint with this key.</summary>
    public Constraint this[T1 first, T2 second, T3 third] => this[(first, second, third)];
}

/// <summary>Constraints over four indices.</summary>
public sealed class ConstraintFamily<T1, T2, T3, T4> : ConstraintFamily<(T1, T2, T3, T4)>
{
    internal ConstraintFamily(Block block, Set<(T1, T2, T3, T4)> keys) : base(block, keys) { }

    /// <summary>The constraint with this key.</summary>
    public Constraint this[T1 first, T2 second, T3 third, T4 fourth] => this[(first, second, third, fourth)];
}
