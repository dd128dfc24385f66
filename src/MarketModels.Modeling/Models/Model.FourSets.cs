using System.Runtime.InteropServices;

namespace MarketModels.Modeling;

// One set of 4-tuples has no overload here: it would take the names of the tuple's elements away from the family's keys.
public sealed partial class Model
{
    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2, T3, T4> AddVariables<T1, T2, T3, T4>(
        string name, Set<T1> first, Set<T2> second, Set<T3> third, Set<T4> fourth,
        double lower = -Infinity, double upper = Infinity,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null)
        where T1 : notnull where T2 : notnull where T3 : notnull where T4 : notnull
    {
        var keys = Set.Product(first, second, third, fourth);
        return new(AddColumns(name, keys, (lower, upper), kind, lowerDual, upperDual), keys);
    }

    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2, T3, T4> AddVariables<T1, T2, T3, T4>(
        string name, Set<T1> first, Set<T2> second, Set<T3> third, Set<T4> fourth,
        [Optional] double? lower, Func<T1, T2, T3, T4, double> upper,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null)
        where T1 : notnull where T2 : notnull where T3 : notnull where T4 : notnull
    {
        var keys = Set.Product(first, second, third, fourth);
        return new(AddColumns(name, keys, _ => lower ?? -Infinity, Tupled(upper), kind, lowerDual, upperDual), keys);
    }

    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2, T3, T4> AddVariables<T1, T2, T3, T4>(
        string name, Set<T1> first, Set<T2> second, Set<T3> third, Set<T4> fourth,
        Func<T1, T2, T3, T4, double> lower, double upper = Infinity,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null)
        where T1 : notnull where T2 : notnull where T3 : notnull where T4 : notnull
    {
        var keys = Set.Product(first, second, third, fourth);
        return new(AddColumns(name, keys, Tupled(lower), _ => upper, kind, lowerDual, upperDual), keys);
    }

    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2, T3, T4> AddVariables<T1, T2, T3, T4>(
        string name, Set<T1> first, Set<T2> second, Set<T3> third, Set<T4> fourth,
        Func<T1, T2, T3, T4, double> lower, Func<T1, T2, T3, T4, double> upper,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null)
        where T1 : notnull where T2 : notnull where T3 : notnull where T4 : notnull
    {
        var keys = Set.Product(first, second, third, fourth);
        return new(AddColumns(name, keys, Tupled(lower), Tupled(upper), kind, lowerDual, upperDual), keys);
    }
}
