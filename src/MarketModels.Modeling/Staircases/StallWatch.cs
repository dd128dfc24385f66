namespace MarketModels.Modeling;

/// <summary>
/// Tells when a search has no hope of reaching its gap. Each doubling of the work narrows the gap by about the same factor, so
/// the last one says how many more it would take. Work is counted in nodes × rows, which unlike time is the same on every run.
/// </summary>
internal sealed class StallWatch(int rows, double target)
{
    // Some tens of seconds, and some hours.
    private const double FirstLook = 5e5, MostWork = 2e8;

    private double _nextLook = FirstLook, _lastGap = double.PositiveInfinity;

    public bool IsHopeless(long nodes, double gap)
    {
        double work = (double)nodes * Math.Max(rows, 500);
        if (work < _nextLook)
            return false;
        double shrinking = gap / _lastGap;
        (_nextLook, _lastGap) = (2 * work, gap);
        return gap * Math.Pow(shrinking, Math.Max(1, Math.Log2(MostWork / work))) > target;
    }
}
