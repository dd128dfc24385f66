namespace MarketModels.Markets;

/// <summary>
/// For each participant j, the least and the greatest P[j] over all schedules P with index(P) ≤ limit. That set need not be
/// connected, so the ends are searched for. Each is a point that was cleared, so a range is never too wide.
/// </summary>
internal sealed class NearBestSearch(
    ScheduleLattice lattice, Func<ReadOnlySpan<double>, double> indexAt, double[] best, double limit)
{
    private const int ScanIntervals = 200;

    // By parameter, the points that reach furthest down and up.
    private readonly double[][] _lowest = [.. best.Select(_ => best)], _highest = [.. best.Select(_ => best)];
    private readonly double[] _point = new double[best.Length];

    /// <param name="search">It runs once for each end.</param>
    /// <param name="rated">Points whose index is known already.</param>
    public ScheduleRange[] Run(Tlbo search, IEnumerable<(double[] Point, double Index)> rated)
    {
        foreach (var (point, _) in rated.Where(node => node.Index <= limit))
            Excess(point);
        foreach (int j in Enumerable.Range(0, best.Length))
        {
            Extend(j, _lowest, lattice.Ranges[j].Lower, search);
            Extend(j, _highest, lattice.Ranges[j].Upper, search);
        }
        return [.. best.Select((_, j) => new ScheduleRange(_lowest[j][j], _highest[j][j]))];
    }

    private void Extend(int j, double[][] furthest, double end, Tlbo search)
    {
        double Gap(double power) => Math.Abs(end - power);

        if (Gap(furthest[j][j]) == 0)
            return;
        foreach (double power in lattice.Axis(j, ScanIntervals))
            Excess(Moved(best, j, power));

        // The others may move too. Points within the limit rank by their gap, and before all points beyond it.
        double width = lattice.Ranges[j].Upper - lattice.Ranges[j].Lower;
        (search with { Restarts = 1 }).Minimize(
            () => (trial => Excess(trial) is var excess and > 0 ? width + excess : Gap(trial[j]), null), lattice.Ranges,
            furthest[j], null, CancellationToken.None);

        for (double stride = width / ScanIntervals; stride > ScheduleLattice.Step / 2; stride /= 2)
            Excess(Moved(furthest[j], j, furthest[j][j] + Math.Sign(end - furthest[j][j]) * stride));
    }

    private static double[] Moved(double[] point, int j, double power) => [.. point[..j], power, .. point[(j + 1)..]];

    // By how much the index is above the limit. A point that is not widens the ranges.
    private double Excess(ReadOnlySpan<double> trial)
    {
        lattice.Snap(trial, _point);
        double excess = indexAt(_point) - limit;
        for (int j = 0; j < _point.Length && excess <= 0; j++)
        {
            if (_point[j] < _lowest[j][j])
                _lowest[j] = [.. _point];
            if (_point[j] > _highest[j][j])
                _highest[j] = [.. _point];
        }
        return excess;
    }
}
