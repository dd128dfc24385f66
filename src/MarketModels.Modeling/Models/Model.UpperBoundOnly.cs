using System.Runtime.InteropServices;

namespace MarketModels.Modeling;

// These let "upper: key => …" stand alone. The lower bound keeps its place, so that a lone unnamed function is still the
// lower one, and it is nullable, so that a call with a number goes to the overload that takes a number.
public sealed partial class Model
{
    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T> AddVariables<T>(
        string name, Set<T> keys, [Optional] double? lower, Func<T, double> upper,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null)
        where T : notnull =>
        AddVariables(name, keys, lower ?? -Infinity, upper, kind, lowerDual, upperDual);

    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2> AddVariables<T1, T2>(
        string name, Set<(T1, T2)> keys, [Optional] double? lower, Func<(T1, T2), double> upper,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null) =>
        AddVariables(name, keys, lower ?? -Infinity, upper, kind, lowerDual, upperDual);

    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2, T3> AddVariables<T1, T2, T3>(
        string name, Set<(T1, T2, T3)> keys, [Optional] double? lower, Func<(T1, T2, T3), double> upper,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null) =>
        AddVariables(name, keys, lower ?? -Infinity, upper, kind, lowerDual, upperDual);

    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2> AddVariables<T1, T2>(
        string name, Set<T1> first, Set<T2> second, [Optional] double? lower, Func<T1, T2, double> upper,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null)
        where T1 : notnull where T2 : notnull =>
        AddVariables(name, first, second, lower ?? -Infinity, upper, kind, lowerDual, upperDual);

    /// <inheritdoc cref="AddVariables{T}(string, Set{T}, double, double, VariableKind, string, string)"/>
    public VariableFamily<T1, T2, T3> AddVariables<T1, T2, T3>(
        string name, Set<T1> first, Set<T2> second, Set<T3> third, [Optional] double? lower, Func<T1, T2, T3, double> upper,
        VariableKind kind = VariableKind.Continuous, string? lowerDual = null, string? upperDual = null)
        where T1 : notnull where T2 : notnull where T3 : notnull =>
        AddVariables(name, first, second, third, lower ?? -Infinity, upper, kind, lowerDual, upperDual);
}
