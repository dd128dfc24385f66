using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;

namespace MarketModels.Benchmarks;

/// <summary>The whole oligopoly template with and without best responses, and its rounds alone.</summary>
public class OligopolyBestResponses
{
    private readonly OligopolyStudy _template = OligopolyRounds.Template([]);

    [Benchmark(Baseline = true)]
    public double WithoutBestResponses() =>
        (_template with { BestResponses = false }).Solve(new HighsSolver()).LargestDeviation!.Gain;

    [Benchmark]
    public double WithBestResponses() => _template.Solve(new HighsSolver()).LargestDeviation!.Gain;

    [Benchmark]
    public double RoundsAlone() => (_template with { Deviations = [] }).Solve(new HighsSolver()).DayAheadPrice(1);
}
