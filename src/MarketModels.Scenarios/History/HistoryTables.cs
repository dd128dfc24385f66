namespace MarketModels.Scenarios;

/// <summary>Finds the tables of a history file: under a header, with the hours across the columns, or with no header.</summary>
internal static class HistoryTables
{
    /// <summary>The file's one table or, if the option for the sheet is a pattern, all that have one of the columns.</summary>
    /// <returns>Each with the options for its <see cref="Timeline"/>.</returns>
    public static List<(Table Table, HistoryOptions Options)> Read(
        string path, IReadOnlyList<string> columns, HistoryOptions options, List<string> warnings)
    {
        List<Sheet> sheets = Sheet.Read(path, options.Sheet, options.Encoding);
        List<Table> tables = Each(sheet => Table.Find(sheet, TimeColumns.IsData, joinHeaders: true));
        if (!tables.Exists(HasColumn) && Each(sheet => HoursAcross.Unfold(sheet, columns, options)) is { Count: > 0 } unfolded)
            (tables, options) = (unfolded, options with { PeriodColumn = HoursAcross.PeriodColumn, IsUnfolded = true });
        if (tables.Count == 0)
            tables = Each(sheet => Table.FindWithoutHeader(sheet, TimeColumns.IsData));
        if (sheets is [{ Doubt: { } doubt }])
            warnings.Add($"{path}: {doubt}");
        if (!Sheet.IsPattern(options.Sheet) || tables.Count == 0)
        {
            return [(Table.Only(tables, sheets, path, "rows that have a time such as 2024-01-31 23:00",
                ", or give * if they are stretches of one series"), options)];
        }

        List<Table> used = tables.FindAll(table => options.IsUnfolded || HasColumn(table)) is { Count: > 0 } some ? some : tables;
        warnings.AddRange(sheets.Where(sheet =>
            sheet.Splits.Any(split => split.Rows.Any()) && !used.Exists(table => table.Sheet == sheet))
            .Select(sheet => $"{path}: the sheet '{sheet.Name}' has no table with the column '{columns[0]}' and was left out."));
        used.ForEach(table => table.IsOneOfSeveral = sheets.Count > 1);
        return used.ConvertAll(table => (table, options));

        List<Table> Each(Func<Sheet, Table?> find) =>
            [.. sheets.Select(sheet => sheet.Explaining(() => find(sheet))).OfType<Table>()];

        bool HasColumn(Table table) => columns.Any(table.Has);
    }
}
