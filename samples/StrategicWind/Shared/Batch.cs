using MarketModels.Highs;
using MarketModels.Markets;

namespace OfferingSamples;

/// <summary>The cases of a study on one draw of the scenarios. Each is solved when it is first asked for.</summary>
internal sealed class Batch<TCase>(Func<TCase, OfferingStudy> study)
    where TCase : notnull
{
    private readonly Dictionary<TCase, OfferingResult> _results = [];

    public OfferingResult this[TCase one] =>
        _results.TryGetValue(one, out var known) ? known : _results[one] = study(one).Solve(new HighsSolver());

    /// <summary>Solves some cases now, under a progress bar.</summary>
    public void Solve(string title, IEnumerable<TCase> cases) => ProgressBar.Map(title, cases, (one, _) => this[one]);
}
