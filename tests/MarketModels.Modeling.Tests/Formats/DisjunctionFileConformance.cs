namespace MarketModels.Modeling.Tests;

/// <summary>Semi-continuous variables and SOS2 sets, against trying each choice as an LP.</summary>
public class DisjunctionFileConformance(string backEnd) : Conformance(backEnd)
{
    private const int Size = 5;

    private static readonly (string, string)[] Ranges = [("3", "inf"), ("2", "6"), ("-inf", "-1"), ("4", "1e9")];

    [Test]
    public void They_solve_exactly_and_survive_writing() => Seeded.Check(12, random =>
    {
        string[] x = [.. Enumerable.Range(0, Size).Select(j => $"x{j}")], all = [.. x, "s"];
        string[] order = [.. x.OrderBy(_ => random.Next())];
        var (lower, upper) = Ranges[random.Next(Ranges.Length)];
        string head = $"Minimize\n {Terms(-5, 6)}\nSubject To\n {Terms(1, 4)} = {random.Next(1, 12)}\n {Terms(-3, 4)} <= 4\n";
        string weights = string.Join(' ', x.Select(name => $"{name}:{Array.IndexOf(order, name)}"));
        var model = ModelFile.Parse(
            $"{head}Bounds\n {lower} <= s <= {upper}\nSemi-Continuous\n s\nSOS\n curve: S2:: {weights}\nEnd", "m.lp").Model;

        double wanted = (
            from pair in Enumerable.Range(0, Size - 1)
            from range in (string[])["s = 0", $"{lower} <= s <= {upper}"]
            let zeros = string.Concat(order.Where((_, k) => k != pair && k != pair + 1).Select(name => $" {name} = 0\n"))
            select CostOf(new HighsSolver().Solve(ModelFile.Parse($"{head}Bounds\n {range}\n{zeros}End", "m.lp").Model))).Min();

        using var folder = new ScratchFolder();
        string path = folder.PathOf(random.Next(2) == 0 ? "m.lp" : "m.mps");
        model.Write(path);
        Assert.That(
            new[] { CostOf(Solver.Solve(model)), CostOf(Solver.Solve(ModelFile.Read(path).Model)) },
            Is.All.EqualTo(wanted).Within(1e-5));

        string Terms(int least, int most) => string.Join(" + ", all.Select(name => $"{random.Next(least, most)} {name}"));
    });

    private static double CostOf(Solution solution) => solution.HasValues ? solution.Objective
        : solution.Status == SolveStatus.Unbounded ? double.NegativeInfinity
        : double.PositiveInfinity;
}
