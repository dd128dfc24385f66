namespace MarketModels.Modeling;

/// <summary>
/// One short search on the warm LP of <see cref="Tangents"/>, which gains tangents wherever a node comes out whole (Quesada and
/// Grossmann). It has no cuts and no heuristics, so it ends a small search before a back end has prepared its own.
/// </summary>
internal static class TangentBranching
{
    private const int MostNodes = 400;

    /// <summary>
    /// The bound that it proves. The solutions and tangents that it finds stay, for the back end to go on from.
    /// </summary>
    public static double Run(Solver solver, Tangents tangents, Incumbent best, SolveRequest request)
    {
        var problem = tangents.Problem;

        // The start has been offered, and needs no dive.
        problem.Start.Clear();
        using var relaxation = new Relaxation(solver, problem, asLp: true);
        var outcome = new Search(problem, relaxation, best, request) { MostNodes = MostNodes, Tighten = Tighten }.Run();
        return problem.Sign * outcome.Bound ?? double.NegativeInfinity;

        bool Tighten(double[] point, double[] exact)
        {
            int known = problem.RowCount;
            tangents.AddAt(exact);
            tangents.AddAt(point);
            for (int row = known; row < problem.RowCount; row++)
                relaxation.Problem.AddRow(problem.RowLower[row], problem.RowUpper[row], problem.Matrix[row].ToTerms());
            return problem.RowCount > known;
        }
    }
}
