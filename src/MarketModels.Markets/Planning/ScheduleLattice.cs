namespace MarketModels.Markets;

/// <summary>The schedules that a search may try: whole steps within each parameter's range, and its ends.</summary>
internal sealed class ScheduleLattice((double Lower, double Upper)[] ranges)
{
    public const double Step = 1 / StepsPerMW;

    // A best schedule often lies where a price or a probability jumps. In whole steps, it stays on its side when it is printed.
    private const double StepsPerMW = 10_000;

    public (double Lower, double Upper)[] Ranges => ranges;

    public double[] Axis(int j, int intervals)
    {
        var (lower, upper) = ranges[j];
        return lower == upper
            ? [lower]
            : [.. Enumerable.Range(0, intervals + 1).Select(k => lower + (upper - lower) * k / intervals)];
    }

    /// <summary>The last parameter changes fastest.</summary>
    public IEnumerable<double[]> GridOf(int intervals) =>
        Enumerable.Range(0, ranges.Length).Select(j => Axis(j, intervals))
            .Aggregate<double[], IEnumerable<double[]>>([[]], (points, axis) => points.SelectMany(_ => axis, Append));

    public void Snap(ReadOnlySpan<double> point, Span<double> snapped)
    {
        for (int j = 0; j < point.Length; j++)
        {
            var (lower, upper) = ranges[j];
            snapped[j] = point[j] <= lower ? lower : point[j] >= upper ? upper
                : Math.Clamp(Math.Round(point[j] * StepsPerMW) / StepsPerMW, lower, upper);
        }
    }

    private static double[] Append(double[] point, double value) => [.. point, value];
}
