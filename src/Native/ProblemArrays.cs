using MarketModels.Modeling.BackEnds;

namespace MarketModels.Native;

/// <summary>A problem and its changes in the shapes that C interfaces take.</summary>
internal static class ProblemArrays
{
    /// <summary>Native solvers take a number of this size as infinite.</summary>
    public const double InfiniteLimit = 1e20;

    extension(ProblemView problem)
    {
        /// <summary>1 when minimising and −1 when maximising.</summary>
        public int Sign => problem.Maximize ? -1 : 1;
    }

    /// <summary>The starts of the rows from one on, counted from that row's first entry.</summary>
    public static int[] StartsFrom(this ProblemView problem, int firstRow)
    {
        int offset = problem.RowStarts[firstRow];
        return Array.ConvertAll(problem.RowStarts[firstRow..].ToArray(), start => start - offset);
    }

    /// <summary>What the new columns have in known rows, as compressed sparse columns.</summary>
    public static (int[] Starts, int[] Rows, double[] Values) EntriesOfNewColumns(
        this ProblemView problem, ProblemChanges changes)
    {
        int known = changes.KnownColumns;
        (int Row, int Column, double Value)[] entries =
        [
            .. changes.Entries.Where(entry => entry.Column >= known)
                .Select(entry => (entry.Row, entry.Column, Value: problem.Coefficient(entry.Row, entry.Column)))
                .Where(entry => entry.Value != 0).OrderBy(entry => (entry.Column, entry.Row)),
        ];
        int[] starts = new int[problem.ColumnCount - known + 1];
        foreach (var entry in entries)
            starts[entry.Column - known + 1]++;
        for (int column = 1; column < starts.Length; column++)
            starts[column] += starts[column - 1];
        return (starts, Array.ConvertAll(entries, entry => entry.Row), Array.ConvertAll(entries, entry => entry.Value));
    }
}
