using MarketModels.Highs;
using MarketModels.Modeling;

namespace MarketModels.Markets.Tests;

public class KktMethodTests
{
    private static readonly HighsSolver Solver = new();

    [Test, Combinatorial]
    public void Kkt_and_curves_agree([Values] OfferQuantity mode, [Values] bool radial) => Seeded.Check(12, random =>
    {
        var study = RandomStudy.Create(random, scenarios: 2);
        study = study with
        {
            Producer = study.Producer with { Quantity = mode },
            Grid = study.Grid.With(lines: study.Grid.Lines.SkipLast(radial ? 2 : 0)),
        };

        var kkt = (study with { Method = OfferingMethod.Kkt }).Solve(Solver, new() { Gap = 0 });

        Assert.That(kkt.ExpectedProfit, Is.EqualTo(study.Solve(Solver).ExpectedProfit).Within(1e-5));
        foreach (var outcome in kkt.Periods[0].Scenarios)
        {
            using var oracle = new ClearingOracle(study, outcome.Scenario.Index);
            oracle.AssertIsOutcome(kkt.Periods[0].Price, outcome);
        }
    });

    [Test]
    public void Kkt_and_curves_agree_with_every_part_switched_on([Values] OfferQuantity mode) => Seeded.Check(8, random =>
    {
        var study = RandomStudy.Create(random, scenarios: 2, periods: 2).WithEveryPart().InMode(mode);

        var (kkt, curves) = ((study with { Method = OfferingMethod.Kkt }).Solve(Solver, new() { Gap = 0 }), study.Solve(Solver));

        Assert.That(kkt.ExpectedProfit, Is.EqualTo(curves.ExpectedProfit).Within(1e-5));
        Assert.That(kkt.SafeProfit, Is.EqualTo(curves.SafeProfit).Within(1e-5));
        Assert.That(kkt.Warnings, Is.All.Contain("were clipped"));
    });

    [Test]
    public void A_market_that_needs_the_producer_is_infeasible_here_too()
    {
        var study = RandomStudy.Create(new Random(1)) with { CaseLoads = new(Scale: 100), Method = OfferingMethod.Kkt };
        Assert.That(study.Solve(Solver).Status, Is.EqualTo(SolveStatus.Infeasible));
    }
}
