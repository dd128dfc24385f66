using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Benchmarks;

/// <summary>What the safe offer, its replay and the full market outcome add to finding and checking the best offer.</summary>
public class OfferingOutcome
{
    private readonly OfferingStudy _study = Inputs.FeederVpp.ReadOffering();
    private readonly HighsSolver _solver = new();

    [Benchmark(Baseline = true)]
    public double BestOfferAlone()
    {
        var (inputs, request) = (new OfferingInputs(_study), new SolveRequest(new() { Threads = 1 }));
        return InParallel.Map(_study.Scenarios.PeriodCount, null, index => CheckedProfit(inputs, index + 1, request)).Sum();
    }

    [Benchmark]
    public double WholeResult() => _study.Solve(_solver).ReplayedProfit;

    [Benchmark]
    public double WholeResultAndEveryMarketAgain()
    {
        var result = _study.Solve(_solver);
        return InParallel.Map(result.Periods.Count, null, index => result.Markets(index + 1).Sum(market => market.Rent)).Sum();
    }

    // The check clears each scenario at the quantity found, as the whole result's does.
    private double CheckedProfit(OfferingInputs inputs, int period, SolveRequest request)
    {
        var market = new OfferingPipeline(inputs, _solver, request).Trace([period], threads: 1).Markets[0];
        var best = OptimisticSearch.OneQuantity(new(market));

        var order = Order.Sell(inputs.Markets!.ProducerName, _study.Producer.Bus, 0, 0);
        using var session = new ClearingSession(inputs.Markets.At(0, period, order), _solver);
        return market.Mean(s =>
        {
            var award = best.Awards[s];
            session.Update(inputs.Markets.At(s, period, order with { Minimum = award.Cleared, Quantity = award.Cleared }));
            return Math.Abs(session.Solve(request).Objective - market.Staircases[s].CostAt(award.Cleared)) < 1e-4
                ? award.Profit
                : throw new InvalidOperationException("The staircase and the solver disagree.");
        });
    }
}

/// <summary>
/// The feeder study as its scenarios multiply. Each copy of a day is disturbed, so that no two share their steps.
/// </summary>
[WarmupCount(0), IterationCount(1)]
public class OfferingGrowth
{
    private readonly OfferingStudy _study = Inputs.FeederWind.ReadOffering();

    [Benchmark(Baseline = true)]
    public double Scenarios81() => Solve(1);

    [Benchmark]
    public double Scenarios810() => Solve(10);

    [Benchmark]
    public double Scenarios8100() => Solve(100);

    internal static OfferingStudy Multiplied(OfferingStudy study, int copies)
    {
        var (days, random) = (study.Scenarios, new Random(1));
        var many = ScenarioSet.EquallyLikely(copies * days.Count, days.PeriodCount);
        foreach (var series in days.Series)
            many = many.With(series.Name, (s, t) => series[s.Index % days.Count, t] * (0.9 + 0.2 * random.NextDouble()));
        return study with { Scenarios = many };
    }

    private double Solve(int copies) => Multiplied(_study, copies).Solve(new HighsSolver()).ExpectedProfit;
}
