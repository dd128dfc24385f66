using MarketModels.Highs;

namespace MarketModels.Markets.Tests;

/// <summary>Case files with fields, limits and formats beyond the usual.</summary>
public class AwkwardCaseTests
{
    private const string TwoAreas = """
        mpc.baseMVA = 100;
        mpc.bus = [1 3 0 0 0 0 1 1 0 220 1 1.1 0.9; 2 3 150 0 0 0 1 1 0 220 1 1.1 0.9];
        mpc.gen = [1 0 0 99 -99 1 100 1 200 0; 2 0 0 99 -99 1 100 1 200 0];
        mpc.branch = [];
        mpc.gencost = [2 0 0 2 10 0; 2 0 0 2 50 0];

        """;

    // Bus 1 gives up what a negative limit allows, and bus 2 gets that, less the fixed loss, over 1 − 0.2.
    [TestCase("-80 80", 0, 10 * 80 + 50 * 50)]
    [TestCase("-80 80", 4, 10 * 80 + 50 * 55)]
    [TestCase("-40 -40", 0, 10 * 40 + 50 * 100)]
    public void A_negative_limit_of_a_DC_line_holds_at_its_to_end(string limits, int fixedLoss, double cost)
    {
        var result = Clear($"mpc.dcline = [2 1 1 0 0 0 0 1 1 {limits} -9 9 -9 9 {fixedLoss} 0.2];");

        Assert.That(result.Cost, Is.EqualTo(cost).Within(1e-7));
        Assert.That(result.Warnings.Single(), Does.StartWith("The losses of DC line 1 (2-1) are negative"));
    }

    [Test]
    public void A_DC_line_that_runs_forwards_gets_no_warning() =>
        Assert.That(Clear("mpc.dcline = [1 2 1 0 0 0 0 1 1 -80 80 -9 9 -9 9 0 0.2];").Warnings, Is.Empty);

    [TestCase("1 60 1", 10 * 60 + 50 * 90)]
    [TestCase("1 0 1", 10 * 150)]
    [TestCase("0 60 1", 50 * 150)]
    [TestCase("1 60 0", 50 * 150)]
    public void A_switch_is_a_line_without_impedance(string stateRatingAndStatus, double cost) =>
        Assert.That(Clear($"mpc.switch = [1 2 0 0 {stateRatingAndStatus}];").Cost, Is.EqualTo(cost).Within(1e-7));

    [TestCase("mpc.storage = [1 0 0 20 100];", "mpc.storage")]
    [TestCase("mpc.if.map = [1 -1]; mpc.if.lims = [1 -5 5];", "mpc.if")]
    [TestCase("mpc.reserves = struct('req', 5);", "mpc.reserves")]
    [TestCase("mpc.line3p = [1 1 2 1 1 0.5];", "mpc.line3p")]
    public void A_field_that_could_matter_and_is_not_read_gets_a_warning(string statement, string field)
    {
        var grid = Matpower.Parse(TwoAreas + statement).WithLoad(2, 1000);

        Assert.That(grid.Warnings.Single(), Does.Contain("6").And.Contain($"{field} is not read"));
        Assert.That(new DayAheadMarket(grid).Clear(new HighsSolver()).Warnings, Is.EqualTo(grid.Warnings));
        Assert.That(PowerFlow.Solve(grid).Warnings, Is.EqualTo(grid.Warnings));
    }

    [TestCase("mpc.areas = [1 1]; mpc.bus_name = {'a'; 'b'}; mpc.bus_coords = [1 2; 3 4]; mpc.f = 7;")]
    [TestCase("mpc.storage = []; mpc.A = []; scale = [1 2];")]
    public void Labels_and_empty_fields_get_none(string statements) => Assert.That(Clear(statements).Warnings, Is.Empty);

    [TestCase("mpc.A = sparse([1 1], [1 2], [1 1]); mpc.l = 0; mpc.u = [9];")]
    [TestCase("mpc.userfcn.formulation(1).fcn = @limits;")]
    [TestCase("mpc.gencost = [2 0 0 2 10 0];")]
    [TestCase("mpc.gencost(1, 1) = 7;")]
    [TestCase("mpc.gencost = costs_of(2);")]
    [TestCase("mpc.gen(1, 10) = 500;")]
    public void A_power_flow_passes_over_what_only_a_market_uses(string statements)
    {
        using var scratch = new ScratchFolder();
        string path = scratch.Write("case.m", TwoAreas + statements);

        var result = PowerFlow.Solve(Cases.OpenForPowerFlow(path));

        Assert.That(result.Generators[1].Output, Is.EqualTo(150).Within(1e-9));
        Assert.That(result.Warnings, Is.Empty);
        Assert.Throws<InputException>(() => Cases.Open(path));
    }

    [TestCase("a.raw", "0,   100.00, 33, 0, 0, 60.00  / a title\n\n\n1,'ONE', 230.0,3\n", "PSS/E RAW.*psse2mpc")]
    [TestCase("a.txt", " 0    100.0\n\n\n1 'ONE' 230.0 3\n", "PSS/E RAW")]
    [TestCase("a.txt", "@!IC,SBASE,REV\n0, 100.00, 35\n", "PSS/E RAW")]
    [TestCase("a.json", "{\"_module\": \"pandapower.auxiliary\", \"_class\": \"pandapowerNet\"}", "pandapower JSON.*to_mpc")]
    [TestCase("a.json", "{\"per_unit\": true, \"bus\": {}}", "PowerModels JSON.*export_matpower")]
    public void Another_programs_file_is_refused_by_name_with_a_way_out(string name, string text, string message)
    {
        using var scratch = new ScratchFolder();
        string path = scratch.Write(name, text);

        Assert.That(() => Matpower.Read(path), Throws.TypeOf<InputException>().With.Message.Match(message));
    }

    private static ClearingResult Clear(string statements) =>
        new DayAheadMarket(Matpower.Parse(TwoAreas + statements)).Clear(new HighsSolver());
}
