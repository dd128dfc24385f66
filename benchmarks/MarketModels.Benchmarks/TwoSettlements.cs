using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using MarketModels.Highs;
using MarketModels.Markets;
using MarketModels.Modeling;
using MarketModels.Scenarios;

namespace MarketModels.Benchmarks;

/// <summary>Clears 24 buses with six wind farms over 24 hours × 50 scenarios together, on one thread.</summary>
[OneRun]
public class TwoSettlements
{
    private const double FarmCapacity = 200, RegulatingShare = 0.3, RampShare = 0.4, ValueOfLostLoad = 500;

    private static readonly HighsSolver Solver = new();
    private static readonly SolveOptions OneThread = new() { Threads = 1 };
    private static readonly string[] Farms = [.. Enumerable.Range(1, 6).Select(k => $"wind{k}")];

    private readonly Grid _grid = Matpower.Read(Inputs.Grid24.Path);
    private readonly ScenarioSet _days = new Sampler { Seed = 1, Copula = GaussianCopula.Autoregressive(Farms, 24, 0.9) }
        .Draw(50, [.. Farms.Select(Wind)]).With("load", (_, t) => LoadShare(t));

    [Params(true, false)]
    public bool Ramps { get; set; } = true;

    private static Order[] WindOffers =>
        [.. Farms.Select((farm, k) => Order.Sell(farm, bus: 4 * k + 3, FarmCapacity, price: 0))];

    private RegulatingOffer[] Offers => [.. _grid.Generators.Select(unit => new RegulatingOffer(
        $"G{unit.Number}", RegulatingShare * unit.MaxOutput, 1.1 * unit.Cost!.Coefficients[1],
        RegulatingShare * unit.MaxOutput, 0.9 * unit.Cost.Coefficients[1]))];

    private RampLimit[] RampLimits => [.. _grid.Generators.Where(_ => Ramps)
        .Select(unit => new RampLimit($"G{unit.Number}", RampShare * unit.MaxOutput, RampShare * unit.MaxOutput))];

    [GlobalSetup(Target = nameof(Joint))]
    public void MeasureMemory()
    {
        // The child process has the default parameter.
        if (Ramps && ChildProcess.PeakMegabytes(typeof(TwoSettlements), nameof(Joint)) is var peak)
            Figures.Record(this, "Peak", $"{peak} MB", nameof(Joint));
    }

    /// <summary>The same LP of the public parts, with every angle, flow and limit.</summary>
    [Benchmark(Baseline = true)]
    public void FullAngleForm() => Record(nameof(FullAngleForm), () =>
    {
        var (model, offers, hours) = (new Model(), Offers, _days.Periods);
        var dayAhead = hours.ToDictionary(t => t, t => model.Add(new DayAheadMarket(GridIn(t), WindOffers), t));
        AddRamps(model, (unit, t) => dayAhead[t].Cleared[unit]);
        foreach (var s in _days.Scenarios)
        {
            var regulating = hours.ToDictionary(t => t, t => model.Add(
                new RegulatingMarket(dayAhead[t], offers)
                {
                    Outputs = Farms.ToDictionary(farm => farm, farm => _days[farm][s, t]),
                    ValueOfLostLoad = ValueOfLostLoad,
                }.WithWeight(s.Probability), (s, t)));
            AddRamps(model, (unit, t) => regulating[t].Output(unit));
        }
        return Solver.Solve(model, OneThread).Objective;
    });

    [Benchmark]
    public void Joint() => Record(nameof(Joint), () =>
    {
        var markets = new TwoSettlementMarket(_days, new SettlementPeriod(new(_grid, WindOffers), Offers))
        {
            Outputs = Farms.ToDictionary(farm => farm, farm => (Uncertain)farm),
            LoadScale = "load",
            Ramps = RampLimits,
            ValueOfLostLoad = ValueOfLostLoad,
        };
        return markets.Clear(Solver, SettlementDesign.Joint, options: OneThread).ExpectedCost;
    });

    private static double LoadShare(int hour) => 0.8 - 0.2 * Math.Cos((hour - 4) * Math.PI / 12);

    private static UncertainSeries Wind(string farm) =>
        new UncertainSeries(farm, Enumerable.Repeat(Distribution.Weibull(2, 8), 24))
            .Map(new TurbineCurve(3, 12, 25, FarmCapacity).Output);

    private Grid GridIn(int hour) => _grid.With(buses: _grid.Buses.Select(bus => bus with { Load = LoadShare(hour) * bus.Load }));

    private void AddRamps(Model model, Func<string, int, LinearExpression> output)
    {
        foreach (var (unit, up, down) in RampLimits)
            model.AddConstraints("ramp", Set.Range("t", 2, 24), t => -down <= output(unit, t) - output(unit, t - 1) <= up);
    }

    private void Record(string method, Func<double> clear)
    {
        var before = Process.GetCurrentProcess().TotalProcessorTime;
        Figures.Record(this, "Expected cost", $"{clear():F2}", method);
        Figures.Record(this, "CPU", $"{(Process.GetCurrentProcess().TotalProcessorTime - before).TotalSeconds:F1} s", method);
    }
}
