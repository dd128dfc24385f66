namespace MarketModels.Modeling;

/// <summary>Turns mixes of offers into real plans, and hands them to the incumbent.</summary>
internal sealed class PlanFinder(
    Solver solver, Problem problem, ColumnGeneration generation, Incumbent best, SolveRequest request)
{
    private const int PatientStages = 8, OtherCells = 2;

    // With more broken sets than this, the back end's search for one plan would hold up all else.
    private const int MostSetsToSearch = 20;

    private double Tolerance => Math.Max(1e-9, request.Options.Gap * Math.Abs(best.Values is null ? 0 : best.Cost));

    /// <summary>Takes the cell of the nearest offer for every choice at once, and finds the best plan in those.</summary>
    public void Round(MasterPoint point, Node node) =>
        Finish([.. Enumerable.Range(0, point.Mixes.Length).Select(choice => NearestCell(choice, point).Cell)], node);

    /// <summary>
    /// Settles the choices in their cells a few at a time, the clearest first, and lets the others adapt. Rows that tie periods
    /// together can make that infeasible. It then takes fewer at a time, and tries other cells where one loses much.
    /// </summary>
    public void Dive(MasterPoint point, Corridor[] corridors, Node node)
    {
        for (int stage = 0, most = corridors.Length; stage <= 4 * corridors.Length; stage++)
        {
            var open = Enumerable.Range(0, corridors.Length).Where(choice => !point.Mixes[choice].IsInOneCell)
                .Select(choice => (Choice: choice, Nearest: NearestCell(choice, point)))
                .OrderBy(one => one.Nearest.Loss).ToList();
            if (open.Count == 0)
            {
                Round(point, node);
                return;
            }
            int count = Math.Min(most, stage < PatientStages ? (open.Count + 1) / 2 : open.Count);
            Corridor[] narrower = [.. corridors];
            foreach (var (choice, (cell, _)) in open.Take(count))
                narrower[choice] = cell;
            var next = Relax(narrower, node, 0.3);
            bool isCareful = most < corridors.Length || next.Status == SolveStatus.Infeasible;
            if (isCareful && count > 1 && LosesMuch(point, next))
            {
                most = Math.Max(1, count / 3);
                continue;
            }
            if (isCareful)
                (next, narrower) = BestWay(open[0].Choice, point, corridors, node, (next, narrower));
            if (next.Point is null)
                return;
            (point, corridors) = (next.Point, narrower);
        }
    }

    /// <summary>Keeps a master's optimum if it is a plan, or can be made one by settling its other decisions.</summary>
    public void Keep(MasterPoint point, Corridor[] corridors, Node node)
    {
        if (point.Cost >= best.Cost || ValuesOf(point) is not { } values || best.Offer(values))
            return;

        // Zeroing each broken set's smaller members is quick, and is enough unless it loses much.
        var (settled, branches, zeroed) = (point, new Branches(problem, generation.Master.Relaxation), 0);
        while (settled is not null && branches.At(settled.Values, 1e-7) is { Count: > 0 } broken
            && broken.TrueForAll(branch => branch.Key >= problem.ColumnCount))
        {
            node = new(node, [.. broken.SelectMany(branch => branch.Sides.MinBy(side => side.Distance)!.Narrowings)], node.Bound);
            (settled, zeroed) = (generation.SolveAsItIs(corridors, node), zeroed + broken.Count);
        }
        bool isRounded = settled is not null && ValuesOf(settled) is { } rounded && best.Offer(rounded);
        if (best.Cost - point.Cost <= Tolerance / 2 || (isRounded && zeroed > MostSetsToSearch))
            return;
        var options = request.Options with { Logger = null, Gap = request.Options.Gap / 4 };
        var rest = FixedDecisions.OfOffers(problem, values);
        if (solver.Solve(rest, request with { Progress = null, Options = options }).Values is { } searched)
            best.Offer(searched);
    }

    /// <summary>The point with its offers and their outputs, or null unless each mix is a real offer.</summary>
    public static double[]? ValuesOf(MasterPoint point)
    {
        double[] values = [.. point.Values];
        foreach (var mix in point.Mixes)
        {
            var column = mix.Shares.Length == 1
                ? mix.Shares[0].Column
                : mix.Choice.IsFavoured && mix.IsInOneCell ? mix.ColumnOf(mix.Mean) : null;
            if (column is null)
                return null;
            mix.Choice.Write(column.Offer, column.Outputs, values);
        }
        return values;
    }

    private (Corridor Cell, double Loss) NearestCell(int choice, MasterPoint point)
    {
        var (column, loss) = point.Mixes[choice].Nearest(generation.Pricings[choice]);
        generation.Add(choice, column);
        return (Corridor.CellOf(problem.Offers[choice], column.Offer), loss);
    }

    private bool LosesMuch(MasterPoint from, Relaxed next) =>
        !(next.Point?.Cost - from.Cost <= Math.Max(Tolerance, BranchAndPrice.DefaultGap * Math.Abs(from.Cost)));

    // Tries other ways to settle one choice, for as long as the best so far loses much.
    private (Relaxed Next, Corridor[] Corridors) BestWay(
        int choice, MasterPoint point, Corridor[] corridors, Node node, (Relaxed Next, Corridor[] Corridors) way)
    {
        foreach (var other in OtherWays(choice, point, corridors).TakeWhile(_ => LosesMuch(point, way.Next)))
        {
            Corridor[] instead = [.. corridors];
            instead[choice] = other;
            if (Relax(instead, node, 0.3) is { Point: { } found } tried && !(found.Cost >= way.Next.Point?.Cost))
                way = (tried, instead);
        }
        return way;
    }

    // The next nearest cells, and then either side of a split, which settles less and so is more often feasible.
    private IEnumerable<Corridor> OtherWays(int choice, MasterPoint point, Corridor[] corridors)
    {
        foreach (var (column, _) in point.Mixes[choice].StandIns(generation.Pricings[choice]).Skip(1).Take(OtherCells))
        {
            generation.Add(choice, column);
            yield return Corridor.CellOf(problem.Offers[choice], column.Offer);
        }
        foreach (var gate in OfferBranching.Split(point.Mixes[choice]) ?? [])
            yield return corridors[choice].With(gate);
    }

    // It has no point where no plan in the corridors can beat the best.
    private Relaxed Relax(Corridor[] corridors, Node node, double shareOfGap)
    {
        var relaxed = generation.Solve(corridors, node with { Bound = double.NegativeInfinity }, (point, bound) =>
            bound >= best.Cost
            || point.Cost - bound <= shareOfGap * Math.Max(Tolerance, best.Values is null ? 0 : (best.Cost - point.Cost) / 10));
        return relaxed.Bound < best.Cost ? relaxed : relaxed with { Point = null };
    }

    private void Finish(Corridor[] cells, Node node)
    {
        var point = Relax(cells, node, 0.05).Point;
        if (point is not null && ValuesOf(point) is null)
            point = OnTicks(point, cells, node);
        if (point is not null)
            Keep(point, cells, node);
    }

    // All at once if that is feasible. A store that may not deviate needs them one by one, so that later ones can make up.
    private MasterPoint? OnTicks(MasterPoint point, Corridor[] cells, Node node)
    {
        Corridor[] all = [.. point.Mixes.Select((mix, choice) => Fixed(choice, mix.Nearest(generation.Pricings[choice]).Column))];
        if (generation.SolveAsItIs(all, node) is { } rounded)
        {
            all.CopyTo(cells, 0);
            return rounded;
        }
        while (Array.FindIndex(point.Mixes, mix => mix.Shares.Length > 1 && !mix.Choice.IsFavoured) is >= 0 and var choice)
        {
            var (mix, next) = (point.Mixes[choice], (MasterPoint?)null);
            foreach (var column in mix.Neighbours(generation.Pricings[choice]))
            {
                cells[choice] = Fixed(choice, column);
                if ((next = Relax(cells, node, 0.05).Point) is not null)
                    break;
            }
            if (next is null)
                return null;
            point = next;
        }
        return point;
    }

    private Corridor Fixed(int choice, OfferColumn column)
    {
        generation.Add(choice, column);
        return Corridor.Exactly(column.Offer);
    }
}
