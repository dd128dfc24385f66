using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;

namespace MarketModels.Benchmarks;

/// <summary>Two variants of the oligopoly template that play all 100 rounds, and then search ten for the least gain.</summary>
[OneRun]
public class OligopolyUnsettled
{
    private readonly OligopolyStudy _template = OligopolyRounds.Template([]);
    private readonly OligopolyStudy _lowLoad =
        OligopolyRounds.Template(new() { ["scenarios.forecasts.load.values"] = "[0.52, 0.52, 0.64, 0.64, 0.68, 0.72]" });

    [Benchmark]
    public double LowLoad() => LeastGain(_lowLoad);

    [Benchmark]
    public double LinearCosts() => LeastGain(_template with { Agents = [.. _template.Agents.Select(WithLinearCost)] });

    private static double LeastGain(OligopolyStudy study) => study.Solve(new HighsSolver()).Range!.LeastGain!.Value;

    private static MarketAgent WithLinearCost(MarketAgent agent) => agent is GeneratingCompany { Unit: var unit } company
        ? company with { Unit = unit with { Cost = CostCurve.Linear(unit.Cost.Coefficients[1], unit.Cost.Coefficients[0]) } }
        : agent;
}
