using System.Globalization;
using System.Numerics;

namespace MarketModels.Markets.Tests;

public class PowerFlowTests
{
    private static readonly Bus Slack = new(1) { Type = BusType.Reference };
    private static readonly Generator Supply = new(1, 1, 500);
    private static readonly PowerFlowOptions WithLimits = new() { EnforceReactiveLimits = true };

    [Test]
    public void Two_buses_follow_the_closed_form()
    {
        Grid grid = new("two", [Slack, new(2, 80) { ReactiveLoad = 30, MinVoltage = 0.95 }],
            [new(1, 1, 2, 0.2, 88) { Resistance = 0.05 }], [Supply]);
        double voltage = FarVoltage(0.8, 0.3, 0.05, 0.2), current2 = (0.64 + 0.09) / (voltage * voltage);

        PowerFlowResult result = PowerFlow.Solve(grid);

        Assert.That(result.LowestVoltage, Is.EqualTo(voltage).Within(1e-8));
        Assert.That(result.HighestVoltage, Is.EqualTo(1));
        Assert.That(result.Losses, Is.EqualTo(5 * current2).Within(1e-6));
        Assert.That(result.Generators[0].Output, Is.EqualTo(80 + 5 * current2).Within(1e-6));
        Assert.That(result.Generators[0].ReactiveOutput, Is.EqualTo(30 + 20 * current2).Within(1e-6));
        Assert.That(result.Overloads.Single().ApparentPower, Is.EqualTo(100 * Math.Sqrt(current2)).Within(1e-6));
        Assert.That(result.VoltageViolations.Single().Bus.Number, Is.EqualTo(2));
    }

    [Test]
    public void An_idle_transformer_sets_the_voltage_and_the_angle()
    {
        Grid grid = new("idle", [Slack with { Angle = 10 }, new(2)], [new(1, 1, 2, 0.1) { Tap = 1.05, Shift = 4 }], [Supply]);

        AcBus far = PowerFlow.Solve(grid).Buses[1];

        Assert.That(new[] { far.Voltage, far.Angle }, Is.EqualTo(new[] { 1 / 1.05, 6 }).Within(1e-7));
    }

    [TestCase("ieee33", 0.202677, 0.913090)]
    [TestCase("ieee30", 2.443803, 0.960624)]
    public void Built_in_cases_give_MATPOWERs_answers(string name, double losses, double lowestVoltage)
    {
        PowerFlowResult result = PowerFlow.Solve(Cases.Find(name));

        Assert.That(new[] { result.Losses, result.LowestVoltage }, Is.EqualTo(new[] { losses, lowestVoltage }).Within(1e-6));
        Assert.That(result.Iterations, Is.LessThanOrEqualTo(4), "An exact Jacobian converges quadratically.");
    }

    [Test]
    public void Reference_cases_give_MATPOWERs_answers()
    {
        foreach (string line in File.ReadLines(Repository.ReferenceData("expected/powerflow.csv")).Skip(1))
        {
            string[] row = line.Split(',');
            PowerFlowResult result = PowerFlow.Solve(Matpower.Read(Repository.ReferenceData(row[0].Split(' ')[1])));

            Assert.That(new[] { result.Losses, result.LowestVoltage },
                Is.EqualTo(row[1..3].Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))).Within(1e-6), row[0]);
        }
    }

    [Test]
    public void Random_grids_obey_the_circuit_laws([Values] bool limits) => Seeded.Check(100, random =>
    {
        Grid grid = RandomGrid(random);

        PowerFlowResult result = PowerFlow.Solve(grid, new() { EnforceReactiveLimits = limits });

        var voltage = result.Buses.ToDictionary(b => b.Bus.Number, b => Polar(b.Voltage, b.Angle));
        var surplus = result.Buses.ToDictionary(b => b.Bus.Number, b =>
            -new Complex(b.Bus.Load, b.Bus.ReactiveLoad)
            - b.Voltage * b.Voltage * new Complex(b.Bus.ShuntConductance, -b.Bus.ShuntSusceptance));
        foreach (var (unit, active, reactive) in result.Generators)
        {
            surplus[unit.Bus] += new Complex(active, reactive);
            if (unit.Number > 1)
                Assert.That(active, Is.EqualTo(unit.Output));
            if (limits)
                Assert.That(reactive, Is.InRange(unit.MinReactiveOutput, unit.MaxReactiveOutput));
            if (!limits || Math.Abs(reactive) < unit.MaxReactiveOutput - 1e-6)
                Assert.That(voltage[unit.Bus].Magnitude, Is.EqualTo(unit.Voltage).Within(1e-12));
        }
        foreach (AcLine flow in result.Lines)
        {
            Line line = flow.Line;
            Complex near = voltage[line.From] / Polar(line.Tap, line.Shift), far = voltage[line.To];
            Complex current = (near - far) / new Complex(line.Resistance, line.Reactance), half = new(0, line.Charging / 2);
            Complex sent = 100 * near * Complex.Conjugate(current + half * near);
            Complex returned = 100 * far * Complex.Conjugate(half * far - current);
            Assert.That(new[] { flow.FromActive, flow.FromReactive, flow.ToActive, flow.ToReactive },
                Is.EqualTo(new[] { sent.Real, sent.Imaginary, returned.Real, returned.Imaginary }).Within(1e-8));
            surplus[line.From] -= sent;
            surplus[line.To] -= returned;
        }
        Assert.That(surplus.Values.Max(power => power.Magnitude), Is.LessThan(1e-5));
    });

    [Test]
    public void A_unit_at_its_reactive_limit_lets_go_of_its_voltage()
    {
        Grid grid = new("limit", [Slack, new(2, 50) { Type = BusType.PV, ReactiveLoad = 30 }], [new(1, 1, 2, 0.2)],
            [Supply, new(2, 2, 0) { MaxReactiveOutput = 10 }]);

        PowerFlowResult free = PowerFlow.Solve(grid), limited = PowerFlow.Solve(grid, WithLimits);

        Assert.That(free.Buses[1].Voltage, Is.EqualTo(1).Within(1e-12));
        Assert.That(free.Generators[1].ReactiveOutput, Is.EqualTo(30 + 500 * (1 - Math.Sqrt(0.99))).Within(1e-6));
        Assert.That(limited.Buses[1].Voltage, Is.EqualTo(FarVoltage(0.5, 0.2, 0, 0.2)).Within(1e-8));
        Assert.That(limited.Generators[1].ReactiveOutput, Is.EqualTo(10));
    }

    [Test]
    public void A_reference_at_its_reactive_limit_hands_over_but_keeps_its_angle()
    {
        Grid grid = new("limit", [Slack with { ReactiveLoad = 30, Angle = 7 }, new(2, 50) { Type = BusType.PV }],
            [new(1, 1, 2, 0.2)], [Supply with { MaxReactiveOutput = 10 }, new(2, 2, 0)]);

        AcBus first = PowerFlow.Solve(grid, WithLimits).Buses[0];

        Assert.That(new[] { first.Voltage, first.Angle }, Is.EqualTo(new[] { FarVoltage(-0.5, 0.2, 0, 0.2), 7 }).Within(1e-7));
        Assert.That(PowerFlow.Solve(grid.With(generators: [grid.Generators[0]]), WithLimits).Failure,
            Does.Contain("reactive limits"));
    }

    [Test]
    public void Units_at_one_bus_share_reactive_output_by_their_ranges()
    {
        Generator[] units =
        [
            Supply with { MinReactiveOutput = 0, MaxReactiveOutput = 10 },
            new(2, 1, 50) { Output = 15, MinReactiveOutput = -10, MaxReactiveOutput = 30 },
        ];

        PowerFlowResult result = PowerFlow.Solve(new Grid("one", [Slack with { Load = 40, ReactiveLoad = 15 }], [], units));

        Assert.That(result.Generators.Select(unit => (unit.Output, unit.ReactiveOutput)),
            Is.EqualTo(new[] { (25, 5), (15, 10) }));
    }

    [Test]
    public void Islands_are_solved_apart_and_a_DC_line_feeds_across()
    {
        Grid grid = new("islands",
            [Slack, new(2, 50), new(3) { Type = BusType.PV }, new(4), new(5, 9) { Type = BusType.Isolated }],
            [new(1, 2, 3, 0.1)], [Supply, new(2, 3, 100)],
            [new(1, 1, 2, 0, 50) { Flow = 20, FixedLoss = 1, LossFactor = 0.05, ToTerminal = new(0.98) }]);

        PowerFlowResult result = PowerFlow.Solve(grid);
        PowerFlowResult more = PowerFlow.Solve(grid, new() { DcFlows = new Dictionary<int, double> { [1] = 40 } });

        Assert.That(result.Generators.Select(unit => unit.Output), Is.EqualTo(new[] { 20, 32.0 }).Within(1e-6));
        Assert.That(result.Buses.Select(bus => bus.Voltage), Is.EqualTo(new[] { 1, 0.98, 1, 0 }).Within(1e-12));
        Assert.That(result.LowestVoltage, Is.EqualTo(0.98).Within(1e-12));
        Assert.That(result.DcLines[0].ToReactiveOutput, Is.EqualTo(960.4 - Math.Sqrt(980 * 980 - 32 * 32)).Within(1e-5));
        Assert.That(more.Generators.Select(unit => unit.Output), Is.EqualTo(new[] { 40, 13.0 }).Within(1e-6));
    }

    [Test]
    public void A_dispatch_and_injections_replace_the_set_points()
    {
        Grid grid = new("two", [Slack, new(2, 80)], [new(1, 1, 2, 0.2) { Resistance = 0.05 }],
            [Supply, new(2, 2, 50) { Output = 5 }]);

        PowerFlowResult result = PowerFlow.Solve(grid, new()
        {
            Dispatch = new Dictionary<int, double> { [2] = 30 },
            Injections = new Dictionary<int, double> { [2] = 10 },
        });

        Assert.That(result.Buses[1].Voltage, Is.EqualTo(FarVoltage(0.4, 0, 0.05, 0.2)).Within(1e-8));
    }

    [Test]
    public void A_load_beyond_the_nose_of_the_curve_does_not_converge()
    {
        // A reactance of 0.2 delivers at most 1 / (2 · 0.2) p.u. at unity power factor.
        Grid grid = new("nose", [Slack, new(2, 249)], [new(1, 1, 2, 0.2)], [Supply]);

        PowerFlowResult result = PowerFlow.Solve(grid.WithLoad(2, 251));

        Assert.That(PowerFlow.Solve(grid).LowestVoltage, Is.EqualTo(FarVoltage(2.49, 0, 0, 0.2)).Within(1e-6));
        Assert.That(result.Converged, Is.False);
        Assert.That(() => result.Losses, Throws.InvalidOperationException.With.Message.Contains("did not converge"));
    }

    [Test]
    public void A_phase_shift_on_a_radial_line_only_turns_the_angles([Values(30, -30, 60, 90, 150, 180, 330)] double shift)
    {
        Grid grid = new("shifted", [Slack, new(2, 80) { ReactiveLoad = 30 }],
            [new(1, 1, 2, 0.2) { Resistance = 0.05, Shift = shift }], [Supply]);

        PowerFlowResult result = PowerFlow.Solve(grid);

        Assert.That(result.LowestVoltage, Is.EqualTo(FarVoltage(0.8, 0.3, 0.05, 0.2)).Within(1e-8));
        Assert.That(result.Warnings, Is.Empty);
    }

    [Test]
    public void A_start_at_the_lower_root_ends_at_the_upper_one_or_with_a_warning()
    {
        // The two roots' voltages multiply to the load times the reactance.
        double upper = FarVoltage(2.4, 0, 0, 0.2), lower = 0.48 / upper;
        Bus collapsed = new(2, 240) { Voltage = lower, Angle = -double.RadiansToDegrees(Math.Acos(lower)) };
        Grid grid = new("roots", [Slack, collapsed], [new(1, 1, 2, 0.2)], [Supply]);

        var (free, held) = (PowerFlow.Solve(grid), PowerFlow.Solve(grid, new() { MaxIterations = 1 }));

        Assert.That(new[] { free.LowestVoltage, held.LowestVoltage }, Is.EqualTo(new[] { 0.8, 0.6 }).Within(1e-7));
        Assert.That(free.Warnings, Is.Empty);
        Assert.That(held.Warnings.Single(), Does.Contain("bus 2 is at a low-voltage root"));
    }

    [Test]
    public void A_tiny_reactance_changes_nothing([Values(0, 1e-14, 1e-10, 1e-9, 3e-9, 1e-8)] double reactance, [Values] bool last)
    {
        Line feeder = new(1, last ? 1 : 2, last ? 2 : 3, 0.2) { Resistance = 0.05 };
        Grid grid = new("switch", [Slack, new(2), new(3, 80) { ReactiveLoad = 30 }],
            [feeder, new(2, last ? 2 : 1, last ? 3 : 2, reactance)], [Supply]);
        grid = grid.With(buses: grid.Buses.Select(bus => bus with { Voltage = 0.95 }));
        double voltage = FarVoltage(0.8, 0.3, 0.05, 0.2);

        PowerFlowResult result = PowerFlow.Solve(grid);

        Assert.That(result.LowestVoltage, Is.EqualTo(voltage).Within(1e-6));
        Assert.That(result.Lines[1].FromActive, Is.EqualTo(last ? 80 : 80 + 5 * 0.73 / (voltage * voltage)).Within(1e-3));
    }

    [Test]
    public void No_impedance_is_the_limit_of_a_small_one() => Seeded.Check(100, random =>
    {
        Grid grid = RandomGrid(random);

        // Two units on tied buses would fight over one voltage, so each tie brings in a bus without one.
        var ties = grid.Lines.Take(grid.Buses.Count - 1)
            .Where(line => grid.Bus(line.To).Type == BusType.PQ && random.Next(2) == 0).ToHashSet();
        Grid With(double reactance) => grid.With(lines: grid.Lines.Select(line =>
            ties.Contains(line) ? line with { Resistance = 0, Reactance = reactance } : line));
        static double[] Values(PowerFlowResult result) =>
        [
            .. result.Buses.SelectMany(bus => new[] { 100 * bus.Voltage, bus.Angle }),
            .. result.Lines.SelectMany(line => new[] { line.FromActive, line.FromReactive, line.ToActive, line.ToReactive }),
            .. result.Generators.SelectMany(unit => new[] { unit.Output, unit.ReactiveOutput }),
        ];

        PowerFlowResult tied = PowerFlow.Solve(With(0));

        // A flat start is too far off for a tap on so small a reactance.
        var start = tied.Buses.Select(bus => bus.Bus with { Voltage = bus.Voltage, Angle = bus.Angle });
        Assert.That(Values(tied), Is.EqualTo(Values(PowerFlow.Solve(With(1e-7).With(buses: start)))).Within(0.01));
    });

    [Test]
    public void Units_on_tied_buses_act_as_on_one_bus()
    {
        Grid grid = new("tied", [new(2, 50) { Type = BusType.PV, ReactiveLoad = 20 }, Slack], [new(1, 1, 2, 0)],
            [Supply, new(2, 2, 50) { Output = 15 }]);

        AcLine tie = PowerFlow.Solve(grid).Lines[0];

        Assert.That(new[] { tie.FromActive, tie.FromReactive, tie.Loss }, Is.EqualTo(new[] { 35, 10, 0.0 }).Within(1e-9));
    }

    [Test]
    public void A_loaded_bus_with_no_line_is_named() => Assert.That(
        PowerFlow.Solve(new Grid("cut", [Slack, new(8, 5)], [], [Supply])).Failure, Does.Match("bus 8 .* no generator"));

    [Test]
    public void Bad_input_is_refused_by_name()
    {
        Grid grid = new("bad", [Slack, new(2)], [new(1, 1, 2, 0.1)], [Supply, new(2, 2, 5) { InService = false }]);
        static PowerFlowOptions Give(int unit, double mw) => new() { Dispatch = new Dictionary<int, double> { [unit] = mw } };
        static string Refusal(Grid grid, PowerFlowOptions options = null) =>
            Assert.Throws<InputException>(() => PowerFlow.Solve(grid, options)).Message;

        Assert.That(Refusal(grid, Give(3, 1)), Does.Match("generator 3 .* no such part"));
        Assert.That(Refusal(grid, Give(2, 1)), Does.Match("generator 2 .* out of service"));
        Assert.That(Refusal(grid, Give(1, double.NaN)), Does.Match("generator 1 .* finite"));
        Assert.That(Refusal(grid.With(lines: [new(1, 1, 2, 0), new(2, 1, 2, 0) { Tap = 2 }])), Does.Match("line 2 .* loop"));
        Assert.That(Refusal(grid.With(generators: [Supply with { Voltage = 0 }])), Does.Match("generator 1 .* voltage"));
    }

    [Test]
    public void A_cancelled_run_stops() =>
        Assert.Throws<OperationCanceledException>(() => PowerFlow.Solve(Cases.Ieee30, null, new CancellationToken(true)));

    // The voltage of a load p + jq behind r + jx from a source at 1 p.u.: the larger root of a quadratic in V².
    private static double FarVoltage(double p, double q, double r, double x)
    {
        double half = 0.5 - (p * r + q * x);
        return Math.Sqrt(half + Math.Sqrt(half * half - (p * p + q * q) * (r * r + x * x)));
    }

    private static Complex Polar(double size, double degrees) => Complex.FromPolarCoordinates(size, degrees * Math.PI / 180);

    private static Grid RandomGrid(Random random)
    {
        int count = random.Next(2, 12);
        double Between(double low, double high) => low + (high - low) * random.NextDouble();
        Bus[] buses = [.. Enumerable.Range(1, count).Select(number => new Bus(number, Between(-5, 15))
        {
            Type = number == 1 ? BusType.Reference : random.Next(3) == 0 ? BusType.PV : BusType.PQ,
            ReactiveLoad = Between(-2, 5),
            ShuntConductance = Between(0, 1),
            ShuntSusceptance = Between(-2, 2),
        })];
        var ends = Enumerable.Range(2, count - 1).Concat(Enumerable.Range(0, count).Select(_ => random.Next(2, count + 1)));
        var lines = ends.Select((to, i) => new Line(i + 1, random.Next(1, to), to, Between(0.03, 0.15))
        {
            Resistance = Between(0, 0.03),
            Charging = Between(0, 0.04),
            Tap = Between(0.97, 1.03),
            Shift = Between(-3, 3),
        });
        var units = buses.Where(bus => bus.Type == BusType.PV).Select(bus => new Generator(bus.Number, bus.Number, 50)
        {
            Output = Between(0, 20),
            Voltage = Between(0.98, 1.03),
            MinReactiveOutput = -15,
            MaxReactiveOutput = 15,
        });
        return new Grid("random", buses, lines, [Supply, .. units]);
    }
}
