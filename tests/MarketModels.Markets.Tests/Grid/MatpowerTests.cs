using System.Globalization;
using System.Text;

namespace MarketModels.Markets.Tests;

public class MatpowerTests
{
    private const double Inf = double.PositiveInfinity;

    [Test]
    [SetCulture("de-DE")]
    public void Every_column_lands_in_its_property()
    {
        Bus[] buses =
        [
            new(10) { Type = BusType.Reference, Voltage = 1.01, Angle = 2, BaseKv = 132, MaxVoltage = 1.08, MinVoltage = 0.92 },
            new(7, 30) { Type = BusType.PV, ReactiveLoad = 10, ShuntConductance = 1.5, ShuntSusceptance = 4, BaseKv = 132 },
            new(300, 45.5) { ReactiveLoad = 12, BaseKv = 33 },
            new(4, 9) { Type = BusType.Isolated, BaseKv = 33 },
        ];
        Line[] lines =
        [
            new(1, 10, 7, 0.1, 80) { Resistance = 0.01, Charging = 0.02, MinAngle = -30, MaxAngle = 20 },
            new(2, 7, 300, 0.2, Inf) { Resistance = 0.02, Tap = 0.95, Shift = -3 },
            new(3, 10, 300, 0.25, 40) { Resistance = 0.01 },
            new(4, 300, 4, 0.1, Inf) { InService = false, MinAngle = 0 },
        ];
        Generator[] generators =
        [
            new(1, 10, 120, CostCurve.Quadratic(0.02, 11, 100))
            {
                MinOutput = 5, Output = 40, ReactiveOutput = 3, MaxReactiveOutput = 60, MinReactiveOutput = -50, Voltage = 1.02,
            },
            new(2, 7, 60, CostCurve.Piecewise((0, 0), (20, 300), (60, 1300))) { Output = 35, Voltage = 1.01 },
            new(3, 300, 0, CostCurve.Linear(40))
            {
                MinOutput = -20, InService = false, MinReactiveOutput = 0, MaxReactiveOutput = 0,
            },
        ];
        var link = new DcLine(1, 10, 300, (-5 + 0.5) / (1 - 0.02), 25)
        {
            Flow = 8,
            FixedLoss = 0.5,
            LossFactor = 0.02,
            FromTerminal = new(1.02, -6, 7),
            ToTerminal = new(0.99, -8, 9),
        };

        SampleCase.AssertSame(SampleCase.Parse(), new Grid("sample", buses, lines, generators, [link], baseMva: 50));
    }

    [TestCase("50/4", 12.5)]
    [TestCase("12/sqrt(9)", 4)]
    [TestCase("5 - 2", 3)]
    [TestCase("5-2", 3)]
    [TestCase("(5 -2)", 3)]
    [TestCase("-2", -2)]
    [TestCase("+2", 2)]
    [TestCase("2 * -3", -6)]
    [TestCase("1 + 2*3", 7)]
    [TestCase("8 / 4 / 2", 1)]
    [TestCase("-2^2", -4)]
    [TestCase("2^3^2", 64)]
    [TestCase("2^-1", 0.5)]
    [TestCase("1./4", 0.25)]
    [TestCase(".5", 0.5)]
    [TestCase("5.", 5)]
    [TestCase("1.5E+2", 150)]
    [TestCase("25d-1", 2.5)]
    [TestCase("mpc.baseMVA/2", 25)]
    [TestCase("... a remark\n 6", 6)]
    public void A_cell_is_read_as_MATLAB_reads_it(string cell, double value)
    {
        Bus bus = SampleCase.Parse(SampleCase.With("45.5", cell)).Bus(300);

        Assert.That((bus.Load, bus.ReactiveLoad), Is.EqualTo((value, 12.0)));
    }

    [TestCase("120/2 -100/2")]
    [TestCase("(60) (-50)")]
    [TestCase("+60, - 50,")]
    public void A_blank_before_a_sign_or_a_bracket_starts_a_cell(string cells) =>
        SampleCase.AssertSame(SampleCase.Parse(SampleCase.With("60 -50", cells)), SampleCase.Parse());

    [Test]
    public void Numbers_are_rounded_correctly() => Seeded.Check(300, random =>
    {
        string digits = random.GetString("0123456789", random.Next(1, 24));
        string cell = digits.Insert(random.Next(digits.Length + 1), ".");

        double load = SampleCase.Parse(SampleCase.With("45.5", cell)).Bus(300).Load;

        Assert.That(load, Is.EqualTo(double.Parse(cell, CultureInfo.InvariantCulture)));
    });

    [Test]
    public void Closing_statements_convert_units()
    {
        Grid grid = SampleCase.Parse(SampleCase.Text + """
            [PQ, PV, REF, NONE, BUS_I, BUS_TYPE, PD, QD, GS, BS, BUS_AREA, VM, ...
                VA, BASE_KV] = idx_bus;
            [~, ~, R X] = idx_brch();
            ohms = (mpc.bus(1, BASE_KV) * 1e3)^2 / (mpc.baseMVA * 1e6);
            mpc.branch(:, [R X]) = mpc.branch(:, [R, X]) / ohms;
            mpc.bus(:, [PD, QD]) = mpc.bus(:, [PD, QD]) / 1e3;
            pf = 0.8;
            mpc.bus(:, QD) = mpc.bus(:, PD) * sin(acos(pf));
            mpc.bus(:, PD) = mpc.bus(:, PD) * pf;
            """);

        Assert.That(grid.Bus(7).Load, Is.EqualTo(0.024).Within(1e-15));
        Assert.That(grid.Bus(7).ReactiveLoad, Is.EqualTo(0.018).Within(1e-15));
        Assert.That(grid.Lines[0].Reactance, Is.EqualTo(0.1 / 348.48).Within(1e-15));
        Assert.That(grid.Lines[0].Resistance, Is.EqualTo(0.01 / 348.48).Within(1e-15));
    }

    [TestCase("mpc.bus(2, 3) = 1;", new[] { 0, 1, 45.5, 9 })]
    [TestCase("mpc.bus(2:end, 3) = [1 2 3];", new[] { 0, 1, 2, 3.0 })]
    [TestCase("mpc.bus(:, 3) = [4 3 2 1]' .* mpc.bus(:, 2);", new[] { 12, 6, 2, 4.0 })]
    [TestCase("define_constants; mpc.bus(:, PD) = ANGMIN + MU_PMAX + NCOST;", new[] { 38, 38, 38, 38.0 })]
    [TestCase("[a b c d e f g h i j k PF] = idx_brch; mpc.bus(:, 3) = PF;", new[] { 14, 14, 14, 14.0 })]
    [TestCase("old = mpc.bus; mpc.bus(:, 3) = 0; mpc.bus(3, 3) = old(2, 3);", new[] { 0, 0, 30, 0.0 })]
    [TestCase("on = 1;\nif on\n mpc.bus(1, 3) = 1;\nelse\n mpc.bus(1, 3) = 2;\nend", new[] { 1, 30, 45.5, 9 })]
    [TestCase("if 0, run(x), elseif 0, run(y), else mpc.bus(1, 3) = 2; end", new[] { 2, 30, 45.5, 9 })]
    public void Assignments_change_the_case(string statements, double[] loads) =>
        Assert.That(SampleCase.Parse(SampleCase.Text + statements).Buses.Select(bus => bus.Load), Is.EqualTo(loads));

    [TestCase("fixed = 0;\nif fixed\n k = find(isinf(mpc.gen(:, 4)));\n for i = k, mpc.gen(end, 9) = 0; end\nend")]
    [TestCase("%{\nmpc.baseMVA = 1;\n  %{\n  %}\nmpc.baseMVA = 2;\n%}")]
    [TestCase("%{ only a remark")]
    [TestCase("mpc.areas = [1 10];\nmpc.reserves.zones = ones(1, 3);\nnote = 'mpc.baseMVA = 1';")]
    [TestCase("disp('done; really')")]
    [TestCase("return;\nmpc.baseMVA = 1;")]
    [TestCase("end\nfunction other()\nmpc.baseMVA = 1;\nend")]
    public void Statements_that_change_nothing_are_passed_over(string statements) =>
        SampleCase.AssertSame(SampleCase.Parse(SampleCase.Text + statements), SampleCase.Parse());

    [TestCase("mpc = scale_load(2, mpc);", "never run")]
    [TestCase("my_changes", "never run")]
    [TestCase("eval('mpc.baseMVA = 1');", "never run")]
    [TestCase("x = evalc('mpc.baseMVA = 1');", "never run")]
    [TestCase("for k = 1:3\n mpc.bus(k, 3) = 0;\nend", "'for'")]
    [TestCase("mpc.bus(:, 3) = rand(4, 1);", "'rand'")]
    [TestCase("k = find(mpc.bus(:, 3));\nmpc.bus(k, 3) = 0;", "'find'")]
    [TestCase("mpc.bus(:, PD) = 0;", "'PD' has no value")]
    [TestCase("mpc.bus(5, 3) = 0;", "no row 5")]
    [TestCase("mpc.bus(:, 3) = [1 2];", "right side is 1 × 2")]
    [TestCase("mpc.branch(2, :) = [];", "right side is 0 × 0")]
    [TestCase("mpc.bus(:, 3) = mpc.bus(:, 3) * mpc.bus(:, 4);", "matrix algebra")]
    [TestCase("mpc.brnch(1, 6) = 5;", "Did you mean 'mpc.branch'?")]
    [TestCase("mpc.('baseMVA') = 5;", "never run")]
    [TestCase("[mpc.baseMVA, x] = deal(1, 2);", "can be unpacked")]
    [TestCase("mpc.A = [1 0 0];", "own constraints")]
    [TestCase("if mpc.baseMVA > 1\n mpc.baseMVA = 1;\nend", "one number")]
    [TestCase("if 0\n mpc.baseMVA = 1;", "no 'end'")]
    [TestCase("end\nmpc.baseMVA = 1;", "more statements follow")]
    [TestCase("%{\nmpc.baseMVA = 1;", "no closing")]
    [TestCase("mpc.genfuel = {\n'coal';", "no closing '}'")]
    [TestCase("mpc.baseMVA = 1:2e9;", "beyond the limit")]
    public void A_statement_that_cannot_be_followed_is_refused_with_its_line(string statements, string cause) =>
        AssertRefused(SampleCase.Text + statements, SampleCase.LineCount + 1, cause);

    [TestCase("45.5 12", "45.5", 8, "has 12 numbers; expected 13")]
    [TestCase("10 3 0 0 0 0", "10 3 0 0 0", 6, "has 12 numbers; expected 13")]
    [TestCase("45.5", "45,5", 8, "decimals with a point")]
    [TestCase("45.5", "45.5.1", 8, "found '.1'")]
    [TestCase("45.5", "4x", 8, "found 'x'")]
    [TestCase("45.5", "NaN", 8, "bus 300 has NaN as its load")]
    [TestCase("45.5", "1/0", 8, "Infinity as its load")]
    [TestCase("4 4 9", "7 4 9", 9, "already in use")]
    [TestCase("4 4 9", "4 5 9", 9, "5 as its type")]
    [TestCase("4 4 9", "4.5 4 9", 9, "expected a whole number")]
    [TestCase("7 35 0", "8 35 0", 13, "names bus 8")]
    [TestCase("120 5", "4 5", 12, "above its upper limit")]
    [TestCase("7 300 0.02", "7 301 0.02", 18, "names bus 301")]
    [TestCase("0.02 80", "0.02 -80", 17, "-80 as its rating")]
    [TestCase("0 1 -30 20", "0 2 -30 20", 17, "from 0 to 1")]
    [TestCase("2 0 0 4", "3 0 0 4", 25, "cost model")]
    [TestCase("1 0 0 3", "1 0 0 4", 24, "number of points")]
    [TestCase("60 1300", "10 1300", 24, "must rise")]
    [TestCase("    2 0 0 4 0 0 40 0 0 0;\n", "", 22, "has 2 rows")]
    [TestCase(" 0.5 0.02", "", 27, "has 15 columns")]
    [TestCase("= 50", "= 0", 4, "one positive number")]
    [TestCase("'2'", "'3'", 3, "version '3'")]
    [TestCase("mpc.gen =", "mpc.Gen =", 30, "It has mpc.Gen")]
    public void Damage_is_named_with_its_line(string old, string replacement, int line, string cause) =>
        AssertRefused(SampleCase.With(old, replacement), line, cause);

    [Test]
    public void A_file_that_is_cut_short_says_so() =>
        AssertRefused(SampleCase.Text[..SampleCase.Text.IndexOf("0.95", StringComparison.Ordinal)], 16, "cut short");

    [Test]
    public void Deep_nesting_is_refused() => AssertRefused(SampleCase.With("45.5", new string('(', 100_000)), 8, "nested");

    [Test]
    public void Reactive_cost_rows_are_skipped()
    {
        string reactive = string.Concat(Enumerable.Repeat("\n2 0 0 2 999 0 0 0 0 0;", 3));

        SampleCase.AssertSame(SampleCase.Parse(SampleCase.With("40 0 0 0;", "40 0 0 0;" + reactive)), SampleCase.Parse());
    }

    [Test]
    public void A_cost_that_no_market_takes_still_loads()
    {
        Generator cubic = SampleCase.Parse(SampleCase.With("3 0.02 11 100 77", "4 1 0 0 7")).Generators[0];

        Assert.That(cubic.Cost.ValueAt(2), Is.EqualTo(15));
        Assert.That(() => cubic.MarketCost(), Throws.TypeOf<InputException>().With.Message.Match("generator 1.*degree 3"));
    }

    [Test]
    public void A_DC_line_takes_its_cost() => Assert.That(
        SampleCase.Parse(SampleCase.Text + "mpc.dclinecost = [2 0 0 2 1.5 0];").DcLines[0].Cost,
        Is.EqualTo(CostCurve.Linear(1.5)));

    [Test]
    public void The_struct_may_have_any_name() =>
        SampleCase.AssertSame(SampleCase.Parse(SampleCase.With("mpc", "net")), SampleCase.Parse());

    [Test]
    public void Version_1_has_plain_tables_and_no_angle_limits()
    {
        Grid grid = Matpower.Parse("""
            function [baseMVA, bus, gen, branch] = old
            baseMVA = 100;
            bus = [1,3,0,0,0,0,1,1,0,0,1,1.1,0.9; 2,1,5,0,0,0,1,1,0,0,1,1.1,0.9];
            gen = [1 0 0 9 -9 1 100 1 10 0];
            branch = [1 2 0 0.1 0 0 0 0 0 0 1 5 0.2 -5 -0.1];
            """);

        Assert.That(grid.Lines, Is.EqualTo(new[] { new Line(1, 1, 2, 0.1) }));
        Assert.That(grid.Bus(2).Load, Is.EqualTo(5));
        Assert.That(grid.Generators[0].Cost, Is.Null);
    }

    [TestCase("utf-8", "\r\n")]
    [TestCase("utf-16", "\r")]
    [TestCase("latin1", "\n")]
    public void A_file_is_read_as_it_was_saved(string encodingName, string lineEnd)
    {
        using var folder = new ScratchFolder();
        var encoding = Encoding.GetEncoding(encodingName);
        string text = SampleCase.With("    ", "\t\u00A0").ReplaceLineEndings(lineEnd);

        Grid grid = Matpower.Read(folder.Write("my case.m", [.. encoding.Preamble, .. encoding.GetBytes(text)]));

        Assert.That(grid.Name, Is.EqualTo("my case"));
        SampleCase.AssertSame(grid, SampleCase.Parse());
    }

    [Test]
    public void A_mutated_case_is_read_or_refused_with_a_line()
    {
        const string Statements = "define_constants;\nk = 2;\nif k\n mpc.bus(:, [PD QD]) = mpc.bus(1:end, 3:4) / k^2;\nend\n";
        string[] pieces =
        [
            .. "[](){};,:'\"%=-+*/^.~ \n\t09e\0é".Select(c => $"{c}"),
            "...", "\n%{\n", "Inf", "NaN", "1e308", "1e-320", "end", "\nif ", "\nelse\n", "mpc.", "[]", "function ", "",
        ];
        int read = 0, refused = 0;
        Seeded.Check(6000, random =>
        {
            var text = new StringBuilder(SampleCase.Text + Statements);
            for (int edits = random.Next(1, 4); edits > 0; edits--)
            {
                int at = random.Next(text.Length + 1), length = random.Next(30) == 0 ? text.Length : random.Next(4);
                text.Remove(at, Math.Min(length, text.Length - at)).Insert(at, pieces[random.Next(pieces.Length)]);
            }
            Grid grid = null;
            try
            {
                grid = SampleCase.Parse(text.ToString());
                read++;
                if (PowerFlow.Solve(grid) is { Converged: true } flow)
                    Assert.That(double.IsFinite(flow.Losses + flow.LowestVoltage));
                new DcNetwork(grid).CreateSolver();
            }
            catch (InputException error)
            {
                Assert.That(error.Place, Does.Match(grid is null ? @"^sample, line \d+$" : "^sample$"));
                refused++;
            }
        });
        Assert.That(Math.Min(read, refused), Is.GreaterThan(300));
    }

    [Test]
    public void Every_reference_case_is_read_whole()
    {
        string[] files = Directory.GetFiles(Repository.ReferenceData("networks"), "*.m");
        Assert.That(files, Is.Not.Empty);
        foreach (string file in files)
        {
            Grid grid = Matpower.Read(file);

            // These files have one row on each line.
            int Rows(string table) => File.ReadLines(file).SkipWhile(line => !line.StartsWith(table, StringComparison.Ordinal))
                .Skip(1).TakeWhile(line => !line.StartsWith(']')).Count();
            Assert.That((grid.Buses.Count, grid.Generators.Count, grid.Lines.Count),
                Is.EqualTo((Rows("mpc.bus = "), Rows("mpc.gen = "), Rows("mpc.branch = "))), file);
            Assert.That(grid.Generators.Select(unit => unit.Cost?.Defect), Is.All.Null, file);
            Assert.That(() => new DcNetwork(grid).CreateSolver(), Throws.Nothing, file);
        }
    }

    private static void AssertRefused(string text, int line, string cause)
    {
        var error = Assert.Throws<InputException>(() => SampleCase.Parse(text));
        Assert.That(error.Cause, Does.Contain(cause));
        Assert.That(error.Place, Is.EqualTo($"sample, line {line}"));
    }
}
