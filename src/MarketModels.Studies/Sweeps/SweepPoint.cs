using System.Collections.ObjectModel;
using MarketModels.Modeling;

namespace MarketModels.Studies;

/// <summary>One combination of a sweep, and how it ended. Immutable.</summary>
public sealed record SweepPoint
{
    internal SweepPoint(IReadOnlyDictionary<string, string> values, SolveStatus? status) => (Values, Status) = (values, status);

    /// <summary>Its values, by path.</summary>
    public IReadOnlyDictionary<string, string> Values { get; }

    /// <summary>How it ended: null if it failed, and <see cref="SolveStatus.Cancelled"/> if the sweep stopped first.</summary>
    public SolveStatus? Status { get; }

    /// <summary>Why it failed, if it did.</summary>
    public string? Error { get; internal init; }

    /// <inheritdoc cref="Report.Figures"/>
    public IReadOnlyDictionary<string, double> Figures { get; internal init; } = ReadOnlyDictionary<string, double>.Empty;

    /// <summary>The file with its whole result, for <see cref="SavedResult.Read"/>. Null if there is none.</summary>
    public string? Path { get; internal init; }

    /// <summary>Whether it failed because its input cannot be used.</summary>
    public bool IsBadInput { get; internal init; }

    internal IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Why its stored result cannot be used.</summary>
    internal string? Outdated { get; init; }

    /// <summary>Whether another run would only repeat it.</summary>
    internal bool IsFinished => Status is not (null or SolveStatus.Cancelled or SolveStatus.TimeLimit or SolveStatus.MemoryLimit);

    internal string StatusName => Status is { } status ? ResultJson.Name(status) : SavedResult.Failed;

    /// <summary>Its values and its status.</summary>
    public override string ToString() =>
        ResultTable.Printable($"{string.Join(", ", Values.Select(value => $"{value.Key}={value.Value}"))}: {StatusName}");

    internal double? Figure(string name) => Figures.TryGetValue(name, out double figure) ? figure : null;
}
