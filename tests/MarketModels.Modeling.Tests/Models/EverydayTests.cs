namespace MarketModels.Modeling.Tests;

public class EverydayTests
{
    private const double Infinity = double.PositiveInfinity;

    private static readonly Set<int> Two = Set.Range("t", 1, 2);

    [Test]
    public void A_lag_follows_the_sets_order()
    {
        var years = Set.Of("y", [2030, 2035, 2050]);
        var x = new Model().AddVariables("x", years);

        Assert.That(years.Select(y => $"{years.Lag(y, k => x[k], 7)}"), Is.EqualTo(new[] { "7", "x[2030]", "x[2035]" }));
        Assert.That(years.Select(y => $"{years.Lag(y, k => x[k], 7, by: -2)}"), Is.EqualTo(new[] { "x[2050]", "7", "7" }));
        Assert.That(years.Select(y => years.CyclicLag(y)), Is.EqualTo(new[] { 2050, 2030, 2035 }));
        Assert.That(years.Select(y => years.CyclicLag(y, by: -4)), Is.EqualTo(new[] { 2035, 2050, 2030 }));
        Assert.That(() => years.Lag(2031, k => x[k], 0), Throws.TypeOf<KeyNotFoundException>().With.Message.Contains("2031"));
    }

    [Test]
    public void An_upper_bound_may_stand_alone_and_an_unnamed_one_is_the_lower()
    {
        var model = new Model();
        Variable[] capped =
        [
            model.AddVariables("a", Two, upper: t => t)[2],
            model.AddVariables("b", Two, Two, upper: (_, t) => t)[1, 2],
            model.AddVariables("c", Two, Two, Two, upper: (_, _, t) => t)[1, 1, 2],
            model.AddVariables("d", Two, Two, Two, Two, upper: (_, _, _, t) => t)[1, 1, 1, 2],
            model.AddVariables("e", Set.Product(Two, Two), upper: key => key.Item2)[1, 2],
            model.AddVariables("f", Set.Product(Two, Two, Two), upper: key => key.Item3)[1, 1, 2],
        ];

        Assert.That(capped.Select(model.BoundsOf), Is.All.EqualTo((-Infinity, 2.0)));
        Assert.That(model.BoundsOf(model.AddVariables("g", Two, t => t)[2]), Is.EqualTo((2.0, Infinity)));
        Assert.That(model.BoundsOf(model.AddVariables("h", Two, 0, t => t)[2]), Is.EqualTo((0.0, 2.0)));
    }

    [Test]
    public void Four_sets_index_families_and_sums()
    {
        var model = new Model();
        var (kinds, three) = (Set.Of("k", ["a", "b"]), Set.Range("n", 1, 3));
        var x = model.AddVariables("x", kinds, Two, three, Two, lower: 0);
        var need = model.AddConstraints("need", kinds, Two, three, Two, (k, s, n, t) => x[k, s, n, t] >= n * t);
        model.Minimize(Sum(kinds, Two, three, Two, (k, s, n, t) => s * x[k, s, n, t]));

        var solution = new HighsSolver().Solve(model);

        Assert.That(solution.Objective, Is.EqualTo(2 * 3 * 6 * 3).Within(1e-9));
        Assert.That(solution.Dual(need["b", 2, 3, 1]), Is.EqualTo(2).Within(1e-9));
        Assert.That(solution.Value(Sum(kinds, Two, three, Two, (k, s, n, t) => x[k, s, n, t] * x[k, s, n, t])),
            Is.EqualTo(4 * 14 * 5).Within(1e-9));
        Assert.That(solution.ToCsv(x), Does.StartWith("k,t,n,t,x\na,1,1,1,1\na,1,1,2,2\n"));
    }

    [Test, SetCulture("de-DE")]
    public void Values_print_as_a_table_and_as_CSV()
    {
        var model = new Model();
        var keys = Set.Product(Set.Of("g", ["coal, old", "=gas"]), Set.Range("t", -1, 0)).Where(key => key.Item2 < 0);
        var p = model.AddVariables("p", keys);
        var rows = model.AddConstraints("need", keys, (g, t) => p[g, t] >= g.Length * t / 2.0, dual: "λ");
        var flow = model.AddVariables("f", Set.Of("arc", [(1, 2)]), 3, 3);
        model.Minimize(Sum(p));

        var solution = new HighsSolver().Solve(model);

        Assert.That(solution.ToCsv(p), Is.EqualTo("g,t,p\n\"coal, old\",-1,-4.5\n'=gas,-1,-2\n"));
        Assert.That(solution.ToCsv(rows), Does.StartWith("g,t,λ\n\"coal, old\",-1,1\n"));
        Assert.That(solution.ToCsv(flow), Is.EqualTo("arc1,arc2,f\n1,2,3\n"));
        Assert.That(new[] { solution.ToTable(p), solution.Values(p).ToString() },
            Is.All.EqualTo("g          t      p\ncoal, old  -1  -4.5\n=gas       -1    -2"));
    }

    [Test]
    public void Models_games_families_and_sets_describe_themselves()
    {
        var game = new BilevelModel("bidding");
        game.Leader.Maximize(game.Leader.AddVariable("on", kind: VariableKind.Binary));
        var market = game.AddFollower("market");
        var p = market.AddVariables("p", Set.Range("t", 1, 24));
        market.AddConstraint("total", Sum(p) == 1);

        Assert.That(game.ToString(), Is.EqualTo(
            "Leader 'bidding': maximise, 1 variable (1 integer), 0 constraints\n" +
            "Follower 'market': minimise, 24 variables, 1 constraint"));
        Assert.That($"{p}; {p.Keys}", Is.EqualTo("p[t]: 24 variables; t = {1, 2, 3, …, 24}"));
    }

    [Test]
    public void Named_methods_make_the_same_relations_as_operators()
    {
        var model = new Model();
        var (x, y) = (model.AddVariable("x"), model.AddVariable("y"));

        Relation[] named = [x.AtMost(y), (x + y).AtLeast(2), x.EqualTo(2 * y), (x + y).Between(1, 3), (x * y).AtMost(1)];
        Relation[] written = [x <= y, x + y >= 2, x == 2 * y, 1 <= x + y <= 3, x * y <= 1];

        Assert.That(named.Select(each => $"{each}"), Is.EqualTo(written.Select(each => $"{each}")));
    }

    [Test]
    public void A_maximum_of_nothing_is_refused_and_one_of_numbers_is_a_number()
    {
        var model = new Model();

        Assert.That(() => model.Max(), Throws.TypeOf<InputException>());
        Assert.That($"{model.Min(4, 2, 3) + model.Abs(-5)}", Is.EqualTo("7"));
        Assert.That(model.Variables, Is.Empty);
    }
}
