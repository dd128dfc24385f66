using System.Globalization;
using static System.FormattableString;

namespace MarketModels.Scenarios;

/// <summary>A scenario set as a table with one row for each scenario and period.</summary>
internal static class ScenarioTable
{
    private static readonly string[] KeyColumns = ["scenario", "probability", "period"];

    public static bool IsKeyColumn(string name) => KeyColumns.Contains(name, StringComparer.OrdinalIgnoreCase);

    public static ScenarioSet Read(string path, char? decimalMark, string? sheet, string? encoding)
    {
        List<Sheet> sheets = Sheet.Read(path, sheet, encoding);
        var table = Table.Only([.. sheets.Select(each => Table.Find(each, IsData, joinHeaders: false)).OfType<Table>()], sheets,
            path, "a header such as 'scenario,probability,period,wind' above rows of numbers");
        ScenarioSet set = table.Sheet.Explaining(() => Read(table, decimalMark));
        return table.Sheet.Doubt is { } doubt ? set.WithWarnings([$"{path}: {doubt}"]) : set;

        static bool IsData(string[] cells) => !cells.Any(IsKeyColumn) && cells.Any(NumberText.IsNumber);
    }

    public static void Write(ScenarioSet set, TextWriter writer)
    {
        writer.WriteLine(string.Join(',', KeyColumns.Concat(set.Series.Select(series => CsvField.Of(series.Name)))));
        foreach (Scenario scenario in set.Scenarios)
        {
            string start = Invariant($"{CsvField.Of(scenario.Name)},{scenario.Probability},");
            for (int period = 1; period <= set.PeriodCount; period++)
            {
                writer.Write(start + period.ToString(CultureInfo.InvariantCulture));
                foreach (ScenarioSeries series in set.Series)
                    writer.Write("," + series[scenario.Index, period].ToString(CultureInfo.InvariantCulture));
                writer.WriteLine();
            }
        }
    }

    private static ScenarioSet Read(Table table, char? decimalMark)
    {
        string path = table.Path;
        int nameAt = table.Column("scenario", byStart: false), periodAt = table.Column("period", byStart: false);
        int probabilityAt = table.Find("probability");
        var periods = new NumberColumn(table, periodAt);
        NumberColumn? probabilities = probabilityAt < 0 ? null : new NumberColumn(table, probabilityAt);
        List<NumberColumn> series = SeriesColumns(table, hasProbability: probabilityAt >= 0);

        var indexOf = new Dictionary<string, int>();
        List<string> names = [];
        List<int> scenarioOf = [], lines = [];
        foreach (TableRow row in table.Rows())
        {
            string name = CsvField.Unguard(row[nameAt]);
            if (name.Length == 0)
                throw table.Error(row.Line, "the scenario has no name.");
            if (indexOf.TryAdd(name, names.Count))
                names.Add(name);
            if (names.Count > ScenarioSet.MaxScenarios)
                throw table.Error(row.Line, Invariant($"the table passes the limit of {ScenarioSet.MaxScenarios:N0} scenarios."));
            scenarioOf.Add(indexOf[name]);
            lines.Add(row.Line);
            periods.Add(row);
            probabilities?.Add(row);
            foreach (NumberColumn column in series)
                column.Add(row);
        }

        if (names.Count == 0)
            throw table.Error(table.HeaderLine, "there are no rows below the header.");
        double[] periodOf = periods.Required(decimalMark);
        JoinSpellings(names, scenarioOf, periodOf);
        int[] slots = Slots(table, names, scenarioOf, periodOf, lines);
        double[]? given = probabilities?.Required(decimalMark);
        var set = ScenarioSet.Create(Weigh(table, names, scenarioOf, given, lines), slots.Length / names.Count, path);
        ScenarioSet.CheckSize(set.Count, set.PeriodCount, series.Count, path);

        // A column of remarks is passed over. With no other series, its fault is the one to report.
        foreach (NumberColumn column in series)
        {
            if (!column.HasNumbers && series.Exists(other => other.HasNumbers))
            {
                set = set.WithWarnings([$"{path}: the column '{column.Name}' has no numbers and was left out."]);
                continue;
            }
            double[] read = column.Required(decimalMark), values = new double[read.Length];
            for (int row = 0; row < read.Length; row++)
                values[slots[row]] = read[row];
            set = set.Adopt(CsvField.Unguard(column.Name), values);
        }
        return set;
    }

    // Names that differ only in letter case or Unicode form are one scenario, unless both have the same period.
    private static void JoinSpellings(List<string> names, List<int> scenarioOf, double[] periods)
    {
        var firstOf = new Dictionary<string, int>(NameComparer.Instance);
        int[] group = [.. names.Select((name, at) => firstOf.TryAdd(name, at) ? at : firstOf[name])];
        if (firstOf.Count == names.Count)
            return;
        var owners = new Dictionary<(int Group, double Period), int>();
        HashSet<int> apart = [];
        foreach ((int row, int scenario) in scenarioOf.Index())
        {
            if (!owners.TryAdd((group[scenario], periods[row]), scenario) && owners[(group[scenario], periods[row])] != scenario)
                apart.Add(group[scenario]);
        }

        int[] moved = new int[names.Count];
        int kept = 0;
        for (int at = 0; at < moved.Length; at++)
        {
            moved[at] = group[at] == at || apart.Contains(group[at]) ? kept++ : moved[group[at]];
            if (group[at] == at || apart.Contains(group[at]))
                names[moved[at]] = names[at];
        }
        names.RemoveRange(kept, names.Count - kept);
        for (int row = 0; row < scenarioOf.Count; row++)
            scenarioOf[row] = moved[scenarioOf[row]];
    }

    private static List<NumberColumn> SeriesColumns(Table table, bool hasProbability)
    {
        List<NumberColumn> series = [];
        for (int at = 0; at < table.Names.Count; at++)
        {
            string name = table.Names[at];
            if (name.Length == 0 || IsKeyColumn(name))
                continue;

            // Read as a series, a misspelt probability would silently make the scenarios equally likely.
            if (!hasProbability && ResemblesProbability(name))
                throw table.Error(table.HeaderLine, $"found the column '{name}'. Did you mean 'probability'?");
            series.Add(new NumberColumn(table, table.Column(name, byStart: false)));
        }
        return series;
    }

    private static bool ResemblesProbability(string name) =>
        name.StartsWith("prob", StringComparison.OrdinalIgnoreCase)
        || name.Equals("weight", StringComparison.OrdinalIgnoreCase)
        || Spelling.Suggest(name, ["probability"]).StartsWith("Did you mean", StringComparison.Ordinal);

    // Where each row's values go in a series, once every scenario is known to have each period once.
    private static int[] Slots(Table table, List<string> names, List<int> scenarioOf, double[] periods, List<int> lines)
    {
        int last = 0;
        for (int row = 0; row < periods.Length; row++)
        {
            if (periods[row] is < 1 or > ScenarioSet.MaxValues || !double.IsInteger(periods[row]))
            {
                throw table.Error(lines[row],
                    Invariant($"found period {periods[row]}; expected a whole number, counted from 1."));
            }
            last = periods[row] > periods[last] ? row : last;
        }
        int count = (int)periods[last];
        ScenarioSet.CheckSize(names.Count, count, 1, table.Path);

        // With too few rows, one of the first slots stays empty. So a stray period such as 20240131 takes no memory.
        int[] slots = new int[periods.Length], lineOf = new int[Math.Min(names.Count * count, periods.Length + 1)];
        for (int row = 0; row < periods.Length; row++)
        {
            int slot = slots[row] = scenarioOf[row] * count + (int)periods[row] - 1;
            if (slot >= lineOf.Length)
                continue;
            if (lineOf[slot] > 0)
            {
                throw table.Error(lines[row],
                    $"scenario '{names[slot / count]}' repeats period {slot % count + 1} of line {lineOf[slot]}.");
            }
            lineOf[slot] = lines[row];
        }
        if (Array.IndexOf(lineOf, 0) is >= 0 and int missing)
        {
            throw table.Error(lines[scenarioOf.IndexOf(missing / count)],
                $"scenario '{names[missing / count]}' has no period {missing % count + 1}; "
                + $"expected every period from 1 to {count}, which line {lines[last]} has.");
        }
        return slots;
    }

    private static List<(string, double)> Weigh(Table table, List<string> names, List<int> scenarioOf, double[]? given,
        List<int> lines)
    {
        var scenarios = new List<(string Name, double Probability)>(names.Count);
        for (int row = 0; row < scenarioOf.Count; row++)
        {
            int s = scenarioOf[row];
            double probability = given?[row] ?? 1.0 / names.Count;
            if (probability is < 0 or > 1.001)
                throw table.Error(lines[row], Invariant($"found probability {probability}; expected 0 to 1."));
            if (s == scenarios.Count)
            {
                scenarios.Add((names[s], probability));
            }
            else if (Math.Abs(probability - scenarios[s].Probability) > 1e-12)
            {
                throw table.Error(lines[row], Invariant($"scenario '{names[s]}' has probability {probability} here ")
                    + Invariant($"and {scenarios[s].Probability} on line {lines[scenarioOf.IndexOf(s)]}."));
            }
        }
        return scenarios;
    }
}
