using MarketModels.Markets;

namespace MarketModels.Studies;

/// <summary>Reads a study's <c>network</c> and <c>lineLimits</c>.</summary>
internal static class GridSource
{
    public static Grid Read(JsonField study, List<string> warnings)
    {
        var network = study["network"];
        var grid = network.Blame(() => Cases.Open(network.Text(), network.FilePath()));
        warnings.AddRange(grid.Warnings);
        warnings.AddRange(
            grid.DcLines.Where(line => line.InService).Select(line => line.GainWarning(line.MinFlow)).OfType<string>());
        var changed = new HashSet<int>();
        foreach (var entry in study.Find("lineLimits")?.List(entry => entry.WithKeys("line", "limit")) ?? [])
        {
            var (line, limit) = (entry["line"].WholeNumber(), entry["limit"].Number());
            if (limit < 0)
                throw entry["limit"].Unexpected("a rating in MW, or 0 for none");
            if (!changed.Add(line))
                throw entry["line"].Error($"line {line} is given twice.");
            grid = entry["line"].Blame(() => grid.WithLineLimit(line, limit == 0 ? double.PositiveInfinity : limit));
            if (limit == 0)
                warnings.Add($"{entry.Place}: a limit of 0 means no limit, as in a case file.");
            if (!grid.Lines.First(other => other.Number == line).InService)
                warnings.Add($"{entry.Place}: line {line} is out of service, so its limit has no effect.");
        }
        return grid;
    }
}
