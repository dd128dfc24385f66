using MarketModels.Scenarios;

namespace MarketModels.Studies;

/// <summary>Reads and runs a study's <c>scenarios.reduce</c>.</summary>
internal sealed class ReduceStep
{
    private readonly JsonField _reduce;
    private readonly ScenarioReducer _reducer;
    private readonly int _kept;

    public ReduceStep(JsonField reduce, int seed)
    {
        _reduce = reduce.WithKeys("to", "method", "weights");
        _kept = reduce["to"].Count();
        var weights = reduce.Find("weights")?.Named().ToDictionary(weight => weight.Key, weight => weight.Value.Number());
        var method = reduce.Find("method")?.Choice<ReductionMethod>() ?? ReductionMethod.Kmeans;
        _reducer = method.Create(seed) with { Weights = weights };
    }

    /// <summary>How many it keeps at most. It refuses more scenarios than its method takes.</summary>
    public int KeptOf(int scenarios) => _reduce.Blame(() =>
    {
        if (_kept < scenarios)
            _reducer.CheckSize(scenarios, _kept);
        return Math.Min(scenarios, _kept);
    });

    public ScenarioSet Run(ScenarioSet set, CancellationToken cancellationToken) => Measure(set, cancellationToken).Scenarios;

    /// <summary>The reduced set, with what was lost.</summary>
    public Reduction Measure(ScenarioSet set, CancellationToken cancellationToken) =>
        _reduce.Blame(() => _reducer.Reduce(set, _kept, cancellationToken: cancellationToken));
}
