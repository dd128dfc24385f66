using MarketModels.Studies;

namespace MarketModels.Samples;

/// <summary>A claim of a paper, held against the values that it is about.</summary>
internal sealed record Finding(object Source, string Claim, string Verdict, IReadOnlyList<double> Values)
{
    public static Finding Rises(int figure, string claim, IEnumerable<double> values) =>
        Trend(figure, claim, [.. values], sign: 1);

    public static Finding Falls(int figure, string claim, IEnumerable<double> values) =>
        Trend(figure, claim, [.. values], sign: -1);

    public static ResultTable Table(params Finding[] findings) => Table("The paper's findings on this data", findings);

    public static ResultTable Table(string title, Finding[] findings) => ResultTable.Of(
        title, findings,
        ("Where", finding => finding.Source is int figure ? $"Figure {figure}" : finding.Source, null),
        ("Finding", finding => finding.Claim, null),
        ("Holds", finding => finding.Verdict, null),
        ("Values", finding => string.Join(", ", finding.Values.Select(value => $"{value + 0.0:G5}")), null));

    /// <summary>From the same findings on each of several draws: how often each holds, with its mean values.</summary>
    public static Finding[] OverDraws(IReadOnlyList<Finding[]> draws) => [.. draws[0].Select((first, k) =>
    {
        int Count(string verdict) => draws.Count(draw => draw[k].Verdict == verdict);
        return first with
        {
            Verdict = $"in {Count("yes")} of {draws.Count}" + (Count("partly") is > 0 and var some ? $", partly in {some}" : ""),
            Values = [.. first.Values.Select((_, at) => draws.Average(draw => draw[k].Values[at]))],
        };
    })];

    /// <summary>"Partly" means from the first value to the last, but not at every step.</summary>
    public static Finding Trend(object source, string claim, double[] values, int sign, double? tolerance = null)
    {
        double noise = tolerance ?? 1e-7 * values.Max(Math.Abs);
        bool overall = sign * (values[^1] - values[0]) > noise;
        bool steadily = values.Zip(values.Skip(1)).All(step => sign * (step.Second - step.First) >= -noise);
        return new(source, claim, !overall ? "no" : steadily ? "yes" : "partly", values);
    }
}
