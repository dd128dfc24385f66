using System.Text.Json.Nodes;
using MarketModels.Modeling;

namespace MarketModels.Studies;

/// <summary>A result that is read back from its JSON file. Immutable and thread-safe.</summary>
public sealed class SavedResult
{
    internal const string Failed = "failed";

    internal SavedResult(JsonField root)
    {
        ResultJson.CheckFormat(root);
        Root = root.WithKeys([.. root.Members().Select(member => member.Key)]);
        Kind = root["kind"].Text().ToLowerInvariant();

        // These two have no status, since they give a result only when they succeed.
        Status = Kind is "history" or "reduction" ? SolveStatus.Optimal : root["status"].Text() switch
        {
            Failed => null,
            "converged" => SolveStatus.Optimal,
            "notConverged" => SolveStatus.IterationLimit,
            _ => root["status"].Choice<SolveStatus>(),
        };
        Figures = ResultJson.Figures(root.Node!.AsObject());
    }

    /// <summary>What was run, such as "offering" or "clearing".</summary>
    public string Kind { get; }

    /// <summary>How the run ended. Null for a sweep, or a point of one, that failed.</summary>
    public SolveStatus? Status { get; }

    /// <inheritdoc cref="Report.Figures"/>
    public IReadOnlyDictionary<string, double> Figures { get; }

    /// <summary>The text of the study that was run, with any changes applied. Null if there was no study file.</summary>
    public string? StudyJson => Root.Find("study")?.Node is JsonObject study ? ResultJson.Text(study) : null;

    internal JsonField Root { get; }

    /// <summary>Reads a result's file, or the result.json in a folder.</summary>
    /// <exception cref="InputException">The file is no result, or has a newer format.</exception>
    public static SavedResult Read(string path)
    {
        string file = Directory.Exists(path) ? Path.Combine(path, ReportFolder.ResultFile) : path;
        return new(JsonField.Parse(TextFile.Read(file), file));
    }

    /// <summary>The whole result as one JSON document.</summary>
    public string ToJson() => ResultJson.Text(Root.Node!);
}
