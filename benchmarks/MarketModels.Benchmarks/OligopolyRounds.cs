using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Studies;

namespace MarketModels.Benchmarks;

/// <summary>
/// The time for a round of the oligopoly template, stretched to 24 hours, as its scenarios grow tenfold. It is a mean over the
/// round at cost and ten more, of which the first and the last decide commitments.
/// </summary>
public class OligopolyRounds
{
    private const int Rounds = 11;

    private readonly OligopolyStudy _few = Read(10), _many = Read(100);

    [Benchmark(Baseline = true, OperationsPerInvoke = Rounds)]
    public double Scenarios10() => Play(_few, commitEvery: 10);

    [Benchmark(OperationsPerInvoke = Rounds)]
    public double Scenarios100() => Play(_many, commitEvery: 10);

    [Benchmark(OperationsPerInvoke = Rounds)]
    public double Scenarios10CommittingEveryRound() => Play(_few, commitEvery: 1);

    internal static OligopolyStudy Template(Dictionary<string, string> changes)
    {
        var folder = Directory.CreateTempSubdirectory("marketmodels-");
        var study = Study.Read(StudyTemplates.Write("oligopoly", folder.FullName), changes);
        folder.Delete(recursive: true);
        return ((OligopolyFile)study).Oligopoly;
    }

    private static OligopolyStudy Read(int scenarios)
    {
        var study = Template(new()
        {
            ["periodHours"] = "1",
            ["scenarios.forecasts.wind.values"] = Hourly(hour => 8 + Math.Cos(hour * Math.PI / 12)),
            ["scenarios.forecasts.load.values"] = Hourly(hour => hour <= 9 ? 0.65 : hour <= 19 ? 0.8 : 0.9),
            ["scenarios.forecasts.price.values"] = Hourly(_ => 1),
            ["scenarios.draw.periodCorrelation"] = "0.95",
            ["scenarios.reduce.to"] = FormattableString.Invariant($"{scenarios}"),
        });
        return study with { Deviations = [] };

        static string Hourly(Func<int, double> value) => ResultJson.Array(Enumerable.Range(1, 24), t => value(t)).ToJsonString();
    }

    private static double Play(OligopolyStudy study, int commitEvery)
    {
        var rounds = new RoundOptions { Limit = Rounds - 1, Tolerance = 1e-12, CommitEvery = commitEvery };
        return (study with { Rounds = rounds }).Solve(new HighsSolver()).Rounds[Rounds - 1].DayAheadPrice;
    }
}
