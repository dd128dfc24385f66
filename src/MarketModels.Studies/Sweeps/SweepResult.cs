using System.Text.Json.Nodes;
using MarketModels.Modeling;
using static System.FormattableString;
using Column = (string Header, System.Func<(int Index, MarketModels.Studies.SweepPoint Item), object?> Value, string? Format);

namespace MarketModels.Studies;

/// <summary>The points of a sweep, with their table and charts. Immutable and thread-safe.</summary>
public sealed class SweepResult
{
    private const int MostRowsPrinted = 100, MostFiguresPrinted = 5, MostNotes = 10;

    private readonly SweepAxis[] _axes;
    private readonly string[] _figures;
    private readonly string _json;

    internal SweepResult(Sweep sweep, SweepPoint[] points, int reused, List<string> warnings, JsonObject json, string folder)
    {
        (_axes, Points, Reused) = (sweep.Axes, points.AsReadOnly(), reused);
        _figures = [.. points.SelectMany(point => point.Figures.Keys).Distinct()
            .Except([.. _axes.Select(axis => axis.Path), "point", "values", "file", "error"], StringComparer.OrdinalIgnoreCase)];
        Table = TableOf(points, _figures, withErrors: true);
        Charts = [.. SweepCharts.Of(_axes, points, _figures)];
        Warnings = [.. warnings, .. Notes(point => point.Error is { } error ? [$"failed: {error}"] : []), .. Notes(point =>
            point.Warnings.Select(warning => $"warned: {warning}"))];
        Worst = points.MaxBy(point => point.Status switch
        {
            SolveStatus.Optimal => 0,
            SolveStatus.Infeasible or SolveStatus.Unbounded => 1,
            SolveStatus.Cancelled => 5,
            null => point.IsBadInput ? 3 : 4,
            _ => 2,
        })!;

        (json["status"], json["reused"]) = (Worst.StatusName, reused);
        json["points"] = ResultJson.Array(points.Index(), point => Json(point.Index, point.Item));
        json["warnings"] = ResultJson.Array(Warnings, warning => warning);
        _json = ResultJson.Text(json);
        ReportPath = ReportFolder.Save(folder, $"Sweep of {Path.GetFileName(sweep.StudyPath)}",
        [
            new Block.Paragraph(Summary),
            .. Warnings.Select(warning => new Block.Paragraph(warning, IsWarning: true)),
            new Block.Table(Table),
            .. Charts.Select(chart => new Block.Figure(chart)),
            new Block.Listing("The study", ResultJson.Readable(json["study"]!)),
        ], _json);
    }

    /// <summary>Every combination, in order.</summary>
    public IReadOnlyList<SweepPoint> Points { get; }

    /// <summary>How many points were already finished, and were not run again.</summary>
    public int Reused { get; }

    /// <summary>A row for each point: its number, its values, its status, its figures and any error.</summary>
    public ResultTable Table { get; }

    /// <summary>A chart for each figure that varies.</summary>
    public IReadOnlyList<Chart> Charts { get; }

    /// <summary>Saved points that were out of date, points that failed, and the points' own warnings.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The full path of report.html.</summary>
    public string ReportPath { get; }

    /// <summary>The point that fared worst. From the worst: cancelled, failed, at a limit, without a solution.</summary>
    public SweepPoint Worst { get; }

    private string Summary => Invariant($"Points: {Points.Count} (")
        + string.Join(", ", Points.CountBy(point => point.StatusName).Select(count => Invariant($"{count.Value} {count.Key}")))
        + Invariant($"). Kept from an earlier run: {Reused}.");

    /// <summary>The sweep and its table as one JSON document.</summary>
    public string ToJson() => _json;

    /// <summary>The table's first rows and figures, and a count of the statuses, as plain text.</summary>
    public override string ToString() =>
        TableOf(Points.Take(MostRowsPrinted), _figures.Take(MostFiguresPrinted), withErrors: false) + "\n"
        + (Points.Count > MostRowsPrinted || _figures.Length > MostFiguresPrinted ? "The report has the whole table.\n" : "")
        + Summary;

    private ResultTable TableOf(IEnumerable<SweepPoint> points, IEnumerable<string> figures, bool withErrors) =>
        ResultTable.Of("Points", points.Index(),
        [
            ("point", row => row.Index + 1, null),
            .. _axes.Select(Column (axis) => (axis.Path,
                row => row.Item.Values[axis.Path] is var value && axis.IsNumeric ? SweepAxis.NumberOf(value) : value, null)),
            ("status", row => row.Item.StatusName, null),
            .. figures.Select(Column (name) => (name, row => row.Item.Figure(name),
                Points.Any(point => Math.Abs(point.Figure(name) ?? 0) >= 100) ? "F2" : "G6")),
            .. withErrors ? [("error", row => row.Item.Error, null)] : (Column[])[],
        ]);

    private JsonObject Json(int index, SweepPoint point)
    {
        var json = new JsonObject
        {
            ["point"] = index + 1,
            ["values"] = new JsonObject(
                point.Values.Select(pair => KeyValuePair.Create(pair.Key, StudyChanges.Parse(pair.Value)))),
            ["status"] = point.StatusName,
        };
        foreach (string name in _figures)
            json[name] = ResultJson.Number(point.Figure(name));
        (json["error"], json["file"]) = (point.Error, point.Path is null ? null : PointStore.FileOf(point.Values));
        return json;
    }

    // Points that say the same share a line.
    private IEnumerable<string> Notes(Func<SweepPoint, IEnumerable<string>> notesOf)
    {
        var groups = Points.Index().SelectMany(point => notesOf(point.Item).Select(note => (Number: point.Index + 1, Note: note)))
            .GroupBy(each => each.Note, each => each.Number).ToList();
        foreach (var group in groups.Take(MostNotes))
        {
            string others = group.Count() > 1 ? Invariant($" and {group.Count() - 1} more") : "";
            yield return Invariant($"Point {group.First()}{others} {group.Key}");
        }
        if (groups.Count > MostNotes)
            yield return Invariant($"The points' files hold {groups.Count - MostNotes} more messages.");
    }
}
