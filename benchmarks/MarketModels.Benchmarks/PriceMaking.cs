using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Benchmarks;

/// <summary>Offer curves, risk and storage, beside the same study with none of them.</summary>
public class PlanProcess() : StudyProcess("safeProfit")
{
    public static IEnumerable<Input> Files =>
        InputKind.Offering.Among(Inputs.FeederWind, Inputs.FeederSteps, Inputs.FeederRisk, Inputs.FeederRiskStorage);
}

/// <summary>The risk-averse feeder study as its scenarios multiply.</summary>
[IterationCount(3)]
public class PlanGrowth
{
    private readonly OfferingStudy _study = Inputs.FeederRisk.ReadOffering();

    [Benchmark(Baseline = true)]
    public double Scenarios81() => Solve(1);

    [Benchmark]
    public double Scenarios810() => Solve(10);

    private double Solve(int copies) => OfferingGrowth.Multiplied(_study, copies).Solve(new HighsSolver()).Objective;
}

/// <summary>
/// The hard kind of plan: five buses with few large steps, a store and a risk weight of 4, for at most a minute.
/// </summary>
[WarmupCount(0)]
[IterationCount(1)]
public class HardPlan
{
    private const int Scenarios = 30;

    [Benchmark]
    public void FiveBuses()
    {
        var (study, days) = (Inputs.FiveBuses.ReadOffering(), Inputs.FeederWind.ReadOffering().Scenarios);
        var result = (study with
        {
            Scenarios = ScenarioSet.EquallyLikely(Scenarios, days.PeriodCount).FilledFrom(days),
            Producer = study.Producer with
            {
                Storage = new(Power: 100, Energy: 200) { ChargeEfficiency = 0.95, DischargeEfficiency = 0.95, Initial = 100 },
                RiskWeight = 4,
                ConfidenceLevel = 0.9,
            },
            Ticks = new(),
        }).Solve(new HighsSolver(), new SolveOptions { TimeLimit = TimeSpan.FromSeconds(60) });
        Figures.Record(this, "Objective", $"{result.Objective:F1}");
        Figures.Record(this, "Gap", $"{result.Gap:P3}");
    }
}
