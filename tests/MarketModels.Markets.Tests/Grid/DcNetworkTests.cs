using MathNet.Numerics.LinearAlgebra;

namespace MarketModels.Markets.Tests;

public class DcNetworkTests
{
    private const double Degree = Math.PI / 180;

    [Test]
    public void A_triangle_splits_a_transfer_by_its_reactances()
    {
        DcNetwork network = Network(3, new(1, 1, 2, 0.1), new(2, 2, 3, 0.1), new(3, 1, 3, 0.1));
        var factors = new double[3];

        network.CreateSolver().ShiftFactors(2, factors);

        Assert.That(Flows(network, 90, 0, -90), Is.EqualTo(new[] { 30, 30, 60.0 }).Within(1e-10));
        Assert.That(factors, Is.EqualTo(new[] { 0, -1 / 3.0, -2 / 3.0 }).Within(1e-12));
    }

    [Test]
    public void A_tap_scales_the_reactance() => Assert.That(
        Flows(Network(2, new(1, 1, 2, 0.1), new(2, 1, 2, 0.1) { Tap = 1.25 }), 90, -90),
        Is.EqualTo(new[] { 50, 40.0 }).Within(1e-10));

    [Test]
    public void A_phase_shifter_drives_a_flow_around_its_loop()
    {
        double loop = 100 * 6 * Degree / (0.1 + 0.3);

        Assert.That(Flows(Network(2, new(1, 1, 2, 0.1) { Shift = 6 }, new(2, 1, 2, 0.3)), 40, -40),
            Is.EqualTo(new[] { 30 - loop, 10 + loop }).Within(1e-10));
    }

    [Test]
    public void A_zero_on_the_diagonal_is_no_obstacle() => Assert.That(
        Flows(Network(3, new(1, 1, 2, 0.1), new(2, 2, 3, -0.1), new(3, 3, 1, 0.1)), 10, 0, -10),
        Is.EqualTo(new[] { 10, 10, 0.0 }).Within(1e-10));

    [TestCase(0.1, 1e9, -15 * Degree * 1000, 25 * Degree * 1000)]
    [TestCase(-0.1, 1e9, -25 * Degree * 1000, 15 * Degree * 1000)]
    [TestCase(0.1, 300, -15 * Degree * 1000, 300)]
    public void Angle_limits_become_flow_limits(double reactance, double rating, double min, double max)
    {
        DcNetwork network = Network(2, new Line(1, 1, 2, reactance, rating) { Shift = 5, MinAngle = -10, MaxAngle = 30 });

        Assert.That(new[] { network.MinFlow[0], network.MaxFlow[0] }, Is.EqualTo(new[] { min, max }).Within(1e-9));
    }

    [Test]
    public void Parts_out_of_service_drop_out_and_each_island_has_a_reference()
    {
        var network = new DcNetwork(new Grid(
            "islands",
            [new(9), new(5) { Type = BusType.Isolated }, new(7) { Type = BusType.Reference }, new(2), new(3), new(4, 1)],
            [new(1, 9, 7, 0.1), new(2, 7, 5, 0), new(3, 7, 2, 0) { InService = false }, new(4, 3, 2, 0.1)],
            [new(1, 5, 10), new(2, 9, 10) { InService = false }, new(3, 2, 10)],
            [new(1, 9, 2, 0, 5), new(2, 9, 5, 0, 5)]));

        Assert.That(network.Buses.Select(bus => bus.Number), Is.EqualTo(new[] { 9, 7, 2, 3, 4 }));
        Assert.That(network.Lines.Select(line => line.Number), Is.EqualTo(new[] { 1, 4 }));
        Assert.That((network.Generators.Single().Number, network.DcLines.Single().Number), Is.EqualTo((3, 1)));
        Assert.That(network.IslandOf, Is.EqualTo(new[] { 0, 0, 1, 1, 2 }));
        Assert.That(network.References, Is.EqualTo(new[] { 1, 2, 4 }));
        Assert.That(Flows(network, 3, 0, 0, -2, 1), Is.EqualTo(new[] { 3, -2.0 }).Within(1e-12));
        Assert.That(() => network.IndexOf(5), Throws.TypeOf<InputException>().With.Message.Contains("isolated"));
        Assert.That(() => network.IndexOf(6, "here"), Throws.TypeOf<InputException>().With.Message.StartsWith("here: "));
    }

    [Test]
    public void Lines_without_reactance_share_the_flow_and_short_the_others() => Assert.That(
        Flows(Network(2, new(1, 1, 2, 0), new(2, 2, 1, 0), new(3, 1, 2, 0.1)), 8, -8),
        Is.EqualTo(new[] { 4, -4, 0.0 }).Within(1e-12));

    [Test]
    public void A_phase_shift_in_a_loop_without_reactance_is_refused_by_name() => Assert.That(
        () => Network(2, new(1, 1, 2, 0), new(4, 1, 2, 0) { Shift = 1 }),
        Throws.TypeOf<InputException>().With.Message.Contains("line 4 (1-2)"));

    [TestCase(0.5, 0.5, -1)]
    [TestCase(0.1, 0.7, -0.8)]
    [TestCase(0.013, 0.029, -0.042)]
    public void Reactances_that_cancel_are_refused(double a, double b, double c) => Assert.That(
        () => Network(3, new(1, 1, 2, a), new(2, 2, 3, b), new(3, 3, 1, c)).CreateSolver(),
        Throws.TypeOf<InputException>().With.Message.Match(@"singular.*line 3 \(3-1\)"));

    [Test]
    public void Random_networks_agree_with_dense_algebra() => Seeded.Check(150, random =>
    {
        DcNetwork network = RandomNetwork(random);
        int buses = network.Buses.Length, lines = network.Lines.Length;
        var incidence = Matrix<double>.Build.Dense(lines, buses, (l, bus) => network.References.Contains(bus) ? 0
            : network.Lines[l].From == bus + 1 ? 1 : network.Lines[l].To == bus + 1 ? -1 : 0);
        var b = Matrix<double>.Build.DenseOfDiagonalArray([.. network.Lines.Select(line => 100 / line.Reactance / line.Tap)]);
        var offsets = -b * Vector<double>.Build.DenseOfEnumerable(network.Lines.Select(line => line.Shift * Degree));
        var grounds = Matrix<double>.Build.DenseDiagonal(buses, buses, bus => network.References.Contains(bus) ? 1 : 0);
        var factors = b * incidence * (incidence.Transpose() * b * incidence + grounds).Inverse();
        var injections = Vector<double>.Build.Dense(buses, _ => random.Next(-50, 50));
        var weights = Vector<double>.Build.Dense(lines, _ => random.Next(-5, 5));
        double[] changes = new double[lines], prices = new double[buses];

        DcSolver solver = network.CreateSolver();
        solver.FlowChanges(injections.ToArray(), changes);
        solver.WeightedShiftFactors([.. Enumerable.Range(0, lines)], weights.ToArray(), prices);

        Assert.That(changes, Is.EqualTo(factors * injections).Within(1e-6));
        Assert.That(prices, Is.EqualTo(weights * factors).Within(1e-7));
        Assert.That(Flows(network, [.. injections]),
            Is.EqualTo(factors * (injections - offsets * incidence) + offsets).Within(1e-6));
    });

    [Test]
    public void A_bridge_is_a_line_whose_loss_adds_an_island() => Seeded.Check(150, random =>
    {
        DcNetwork network = RandomNetwork(random);
        int Islands(Line without)
        {
            int[] label = [.. Enumerable.Range(0, network.Buses.Length + 1)];
            foreach (Line line in network.Lines.Remove(without))
                label.AsSpan().Replace(label[line.From], label[line.To]);
            return label.Distinct().Count() - 1;
        }

        Assert.That(network.IslandCount, Is.EqualTo(Islands(null)));
        Assert.That(network.IsBridge, Is.EqualTo(network.Lines.Select(line => Islands(line) > Islands(null))));
    });

    [Test]
    public void A_very_long_feeder_needs_no_deep_recursion()
    {
        DcNetwork network = Network(50_000, [.. Enumerable.Range(1, 49_999).Select(i => new Line(i, i, i + 1, 0.01))]);

        Assert.That(network.IsBridge.All(isBridge => isBridge));
        Assert.That(Flows(network, [.. network.Buses.Select(_ => -1.0)])[0], Is.EqualTo(49_999).Within(1e-2));
    }

    [Test]
    public void Threads_share_a_network_and_no_call_allocates()
    {
        var network = new DcNetwork(Cases.Ieee33);
        var outcomes = Enumerable.Range(1, 4).AsParallel().Select(load =>
        {
            DcSolver solver = network.CreateSolver();
            double[] injections = [.. network.Buses.Select(_ => -1.0 * load)], flows = new double[32], factors = new double[33];
            long bytes = long.MaxValue;
            double error = 0;
            for (int round = 0; round < 2000; round++)
            {
                long before = GC.GetAllocatedBytesForCurrentThread();
                solver.Flows(injections, flows);
                solver.ShiftFactors(0, factors);
                bytes = Math.Min(bytes, GC.GetAllocatedBytesForCurrentThread() - before);
                error = Math.Max(error, Math.Abs(flows[0] - 32 * load) + Math.Abs(factors[32] + 1));
            }
            return (bytes, error);
        }).ToList();

        Assert.That(outcomes.Max(outcome => outcome.error), Is.LessThan(1e-9));
        Assert.That(outcomes.Max(outcome => outcome.bytes), Is.Zero);
    }

    private static DcNetwork Network(int buses, params Line[] lines) =>
        new(new Grid("test", Enumerable.Range(1, buses).Select(number => new Bus(number)), lines));

    private static DcNetwork RandomNetwork(Random random)
    {
        int buses = random.Next(2, 14);
        return Network(buses, [.. Enumerable.Range(1, random.Next(1, 2 * buses)).Select(number =>
        {
            int from = random.Next(buses), to = (from + random.Next(1, buses)) % buses;
            return new Line(number, from + 1, to + 1, (0.05 + random.NextDouble()) * (random.Next(6) == 0 ? -0.3 : 1))
            {
                Tap = 0.9 + 0.2 * random.NextDouble(),
                Shift = random.Next(4) == 0 ? random.Next(-10, 10) : 0,
            };
        })]);
    }

    private static double[] Flows(DcNetwork network, params double[] injections)
    {
        var flows = new double[network.Lines.Length];
        network.CreateSolver().Flows(injections, flows);
        return flows;
    }
}
